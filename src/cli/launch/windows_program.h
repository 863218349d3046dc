/* Tells from its file, or else from its name, whether a word of a command line is a Windows
 * program, and of what kind. */
#ifndef GPUNAMES_CLI_LAUNCH_WINDOWS_PROGRAM_H
#define GPUNAMES_CLI_LAUNCH_WINDOWS_PROGRAM_H

#include "os/text.h"

typedef struct WindowsProgram {
    uint16_t machine; /* What it runs as, as PE headers number it; 0 if it is no such program. */
    bool has_no_console;
    Text path; /* This is absolute, or empty if only Wine can find the file. The caller frees it. */
} WindowsProgram;

/* Like Wine, it looks in the working folder first. */
WindowsProgram windows_program_read(const char *word);
/* The word is given to Wine, so it may also be a path on one of Wine's drives, a batch file, or one
 * of the commands that start other programs. */
WindowsProgram windows_program_for_wine(const char *word);

/* Whether Windows, or Wine's prefix, is known to run only 64-bit programs. */
bool windows_lacks_32_bit_libraries(void);

#endif
