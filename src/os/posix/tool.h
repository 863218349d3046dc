/* Runs other programs for the CLI: one that answers requests line by line, or one that takes this
 * process's place. The caller owns the Tool. These are for one thread. */
#ifndef GPUNAMES_OS_POSIX_TOOL_H
#define GPUNAMES_OS_POSIX_TOOL_H

#include "os/text.h"

/* A zeroed Tool is not running. */
typedef struct Tool {
    int pid;
    int channel;
    char buffer[4096];
    size_t start, end; /* What has been received and not yet taken. */
} Tool;

/* `words` and `hidden` end in NULL. The tool does not get the variables that `hidden` names, and
 * what it prints on standard error is discarded. */
bool tool_start(Tool *tool, char *const *words, const char *const *hidden);
void tool_stop(Tool *tool);

/* If either fails, or the tool is silent for that long, it stops the tool and returns false. The
 * line replaces the text, and has no newline. */
bool tool_send(Tool *tool, const Text *request);
bool tool_read_line(Tool *tool, int milliseconds, Text *line);

/* Makes a file in memory, and appends a path by which a tool can open it. Returns its descriptor,
 * or -1. */
int tool_file_make(const Text *content, Text *path);
void tool_file_close(int descriptor);

/* Replaces this process with the program that the first word is the path of. It returns only if
 * that fails. */
void tool_become(char *const *words);

#endif
