/* A recording as flat tables, called sheets here, for SQLite and CSV alike. docs/exports.md
 * describes the columns. The sheets are static, and the caller owns the sink. */
#ifndef GPUNAMES_CLI_OUTPUT_SHEETS_H
#define GPUNAMES_CLI_OUTPUT_SHEETS_H

#include "cli/output/exports/row_sink.h"
#include "model/recording.h"

typedef struct Sheet {
    const char *name;    /* NULL ends the list. */
    const char *columns; /* NULL for the objects. Read them with sheet_columns(). */
    /* Exactly one of these is set. It writes the rows for one object, one process or the whole
     * recording. */
    void (*of_object)(RowSink *sink, const Object *object);
    void (*of_process)(RowSink *sink, const Process *process);
    void (*of_recording)(RowSink *sink, const Recording *recording);
} Sheet;

/* To write a sheet, the recording must have all its parts loaded. */
extern const Sheet sheets[];

/* Appends the columns as SQL declares them: "id INTEGER, name TEXT". */
void sheet_columns(const Sheet *sheet, Text *columns);
void sheet_write(const Sheet *sheet, RowSink *sink, const Recording *recording);

#endif
