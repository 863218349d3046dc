/* A file that a command writes. What was at its path stays until the new content is whole. */
#ifndef GPUNAMES_CLI_OUTPUT_OUTPUT_FILE_H
#define GPUNAMES_CLI_OUTPUT_OUTPUT_FILE_H

#include "os/text.h"

#include <stdio.h>

#define OPTION_OUTPUT                                                                              \
    { "output", 'o', "FILE", "where it goes; - is standard output" }

typedef struct OutputFile {
    const char *path;
    Text temporary; /* empty for standard output, a device or a pipe */
    FILE *stream;
} OutputFile;

/* Both say what is wrong and return false. A capture file is never overwritten. */
bool output_file_open(OutputFile *file, const char *path);
/* Unless `is_whole`, it only cleans up. */
bool output_file_close(OutputFile *file, bool is_whole);

#endif
