/* The writers behind `export`. On failure each prints what is wrong and returns false. The caller
 * owns the stream, and checks it for write errors. */
#ifndef GPUNAMES_CLI_OUTPUT_EXPORT_FORMATS_H
#define GPUNAMES_CLI_OUTPUT_EXPORT_FORMATS_H

#include "cli/output/exports/sheets.h"

#include <stdio.h>

/* Only CSV uses `sheet`: SQLite gets all the tables. The trace needs no objects to be loaded. */
bool export_chrome(Recording *recording, const Sheet *sheet, FILE *stream);
bool export_sqlite(Recording *recording, const Sheet *sheet, FILE *stream);
bool export_csv(Recording *recording, const Sheet *sheet, FILE *stream);

#endif
