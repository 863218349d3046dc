/* A file that a command writes. The content goes to a temporary file, so what was at the path stays
 * until the new content is whole. The OutputFile owns its stream, and borrows the path. */
#ifndef GPUNAMES_CLI_OUTPUT_OUTPUT_FILE_H
#define GPUNAMES_CLI_OUTPUT_OUTPUT_FILE_H

#include "os/text.h"

#include <stdio.h>

#define OPTION_OUTPUT                                                                              \
    {                                                                                              \
        .name = "output", .letter = 'o', .value_name = "FILE",                                     \
        .help = "where it goes; - is standard output"                                              \
    }

typedef struct OutputFile {
    const char *path;
    Text temporary; /* This is empty for standard output, a device or a pipe. */
    FILE *stream;
} OutputFile;

/* On failure, both print what is wrong and return false. A capture file is never overwritten. */
bool output_file_open(OutputFile *file, const char *path);
/* If `is_whole` is false, the new content is thrown away. */
bool output_file_close(OutputFile *file, bool is_whole);

#endif
