/* A recording as flat tables, called sheets here, for SQLite and CSV alike. docs/exports.md
 * describes the columns. The sheets are static, and the caller owns the sink. */
#ifndef GPUNAMES_CLI_OUTPUT_SHEETS_H
#define GPUNAMES_CLI_OUTPUT_SHEETS_H

#include "model/recording.h"

/* Receives the values of each row, from left to right. A text is valid only during the call, and
 * one whose `data` is NULL is a null value. */
typedef struct RowSink {
    void (*number)(struct RowSink *sink, uint64_t value);
    void (*text)(struct RowSink *sink, Bytes value);
    void (*end_row)(struct RowSink *sink);
} RowSink;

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
