/* Where the rows of a sheet go. The caller owns the sink. */
#ifndef GPUNAMES_CLI_OUTPUT_EXPORTS_ROW_SINK_H
#define GPUNAMES_CLI_OUTPUT_EXPORTS_ROW_SINK_H

#include "model/process.h"

/* Receives the values of each row, from left to right. A text is valid only during the call, and
 * one whose `data` is NULL is a null value. */
typedef struct RowSink {
    void (*number)(struct RowSink *sink, uint64_t value);
    void (*text)(struct RowSink *sink, Bytes value);
    void (*end_row)(struct RowSink *sink);
} RowSink;

static inline void put_string(RowSink *sink, const char *value) {
    sink->text(sink, (Bytes){.data = value, .size = value ? strlen(value) : 0});
}

static inline void put_if(RowSink *sink, uint64_t value, bool is_known) {
    if (is_known)
        sink->number(sink, value);
    else
        put_string(sink, NULL);
}

static inline void put_symbol(RowSink *sink, const Symbol *symbol) {
    symbol = symbol ? symbol : &(Symbol){0};
    put_string(sink, symbol->function);
    put_string(sink, symbol->file);
    put_if(sink, symbol->line, symbol->line != 0);
    put_string(sink, symbol->module);
}

#endif
