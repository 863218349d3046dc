/* The writers behind `export`. Each says what is wrong and returns false. */
#ifndef GPUNAMES_CLI_EXPORT_FORMATS_H
#define GPUNAMES_CLI_EXPORT_FORMATS_H

#include "analysis/recording.h"
#include "cli/output_file.h"

/* Needs no objects loaded. */
bool export_chrome(Recording *recording, OutputFile *file);

#endif
