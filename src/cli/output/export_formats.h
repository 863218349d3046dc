/* The writers behind `export`. Each says what is wrong and returns false. */
#ifndef GPUNAMES_CLI_OUTPUT_EXPORT_FORMATS_H
#define GPUNAMES_CLI_OUTPUT_EXPORT_FORMATS_H

#include "cli/output/sheets.h"

#include <stdio.h>

/* Only CSV heeds the sheet. The trace needs no objects loaded. */
bool export_chrome(Recording *recording, const Sheet *sheet, FILE *stream);
bool export_sqlite(Recording *recording, const Sheet *sheet, FILE *stream);
bool export_csv(Recording *recording, const Sheet *sheet, FILE *stream);

#endif
