#include "base/text.h"
#include "cli/output/exports/formats.h"

#include <inttypes.h>

typedef struct CsvSink {
    RowSink sink;
    FILE *stream;
    bool needs_comma;
    Text inert;
} CsvSink;

static FILE *begin_field(RowSink *sink) {
    CsvSink *csv = (CsvSink *)sink;
    if (csv->needs_comma)
        putc(',', csv->stream);
    csv->needs_comma = true;
    return csv->stream;
}

static void put_number(RowSink *sink, uint64_t value) {
    fprintf(begin_field(sink), "%" PRIu64, value);
}

static bool starts_formula(const char *text) {
    text += strspn(text, " \"");
    return *text && strchr("=+-@", *text);
}

/* Where the list separator is a semicolon, a spreadsheet starts a cell there too. */
static void put_text(RowSink *sink, Bytes value) {
    FILE *stream = begin_field(sink);
    if (!value.data)
        return;
    Text *inert = &((CsvSink *)sink)->inert;
    text_clear(inert);
    text_append_inert(inert, value.data, value.size);
    putc('"', stream);
    for (const char *start = must_string(inert), *at = start; *at; at++) {
        if ((at == start || at[-1] == ';') && starts_formula(at))
            putc('\'', stream);
        if (*at == '"')
            putc('"', stream);
        putc(*at, stream);
    }
    putc('"', stream);
}

static void end_row(RowSink *sink) {
    fputs("\r\n", ((CsvSink *)sink)->stream);
    ((CsvSink *)sink)->needs_comma = false;
}

bool export_csv(Recording *recording, const Sheet *sheet, FILE *stream) {
    CsvSink csv = {.sink = {.number = put_number, .text = put_text, .end_row = end_row},
                   .stream = stream};
    Text columns = {0};
    sheet_columns(sheet, &columns);
    for (const char *column = must_string(&columns); *column; column += strspn(column, ", ")) {
        fprintf(begin_field(&csv.sink), "%.*s", (int)strcspn(column, " "), column);
        column += strcspn(column, ",");
    }
    text_free(&columns);
    end_row(&csv.sink);
    sheet_write(sheet, &csv.sink, recording);
    text_free(&csv.inert);
    return true;
}
