#include "base/late_library.h"
#include "base/say.h"
#include "base/text.h"
#include "cli/output/exports/formats.h"

#ifdef GPUNAMES_HAVE_SQLITE
#include <sqlite3.h>

/* clang-format off */
#define FUNCTIONS(X) \
    X(sqlite3_bind_int64) X(sqlite3_bind_text) X(sqlite3_close) X(sqlite3_errmsg) \
    X(sqlite3_exec) X(sqlite3_finalize) X(sqlite3_free) X(sqlite3_open) X(sqlite3_prepare_v2) \
    X(sqlite3_reset) X(sqlite3_serialize) X(sqlite3_step)
/* clang-format on */
LATE_LIBRARY(library, "libsqlite3.so.0", FUNCTIONS)

typedef struct SqlSink {
    RowSink sink;
    sqlite3_stmt *insert;
    int column;
    bool has_failed;
    Text valid;
} SqlSink;

static void put_number(RowSink *sink, uint64_t value) {
    SqlSink *sql = (SqlSink *)sink;
    library.sqlite3_bind_int64(sql->insert, ++sql->column, (sqlite3_int64)value);
}

static void put_text(RowSink *sink, Bytes value) {
    SqlSink *sql = (SqlSink *)sink;
    text_clear(&sql->valid);
    for (size_t at = 0, length; at < value.size; at += length ? length : 1) {
        uint32_t code;
        length = utf8_decode(value.data + at, value.size - at, &code);
        text_append(&sql->valid, length ? value.data + at : "\xef\xbf\xbd", length ? length : 3);
    }
    sql->has_failed |= library.sqlite3_bind_text(sql->insert, ++sql->column,
                                                 value.data ? must_string(&sql->valid) : NULL,
                                                 (int)sql->valid.length, SQLITE_TRANSIENT) !=
                       SQLITE_OK; /* NOLINT(performance-no-int-to-ptr) */
}

static void end_row(RowSink *sink) {
    SqlSink *sql = (SqlSink *)sink;
    sql->has_failed |= library.sqlite3_step(sql->insert) != SQLITE_DONE;
    library.sqlite3_reset(sql->insert);
    sql->column = 0;
}

static bool write_table(sqlite3 *database, const Sheet *sheet, const Recording *recording) {
    SqlSink sql = {.sink = {.number = put_number, .text = put_text, .end_row = end_row}};
    Text columns = {0};
    sheet_columns(sheet, &columns);
    Text statement = {0};
    text_printf(&statement, "CREATE TABLE %s (%s)", sheet->name, must_string(&columns));
    bool is_ready =
        library.sqlite3_exec(database, must_string(&statement), NULL, NULL, NULL) == SQLITE_OK;
    text_clear(&statement);
    text_printf(&statement, "INSERT INTO %s VALUES (?", sheet->name);
    for (const char *comma = must_string(&columns); (comma = strchr(comma + 1, ','));)
        text_append_string(&statement, ", ?");
    text_append_string(&statement, ")");
    is_ready = is_ready && library.sqlite3_prepare_v2(database, must_string(&statement), -1,
                                                      &sql.insert, NULL) == SQLITE_OK;
    if (is_ready)
        sheet_write(sheet, &sql.sink, recording);
    library.sqlite3_finalize(sql.insert);
    text_free(&columns);
    text_free(&statement);
    text_free(&sql.valid);
    return is_ready && !sql.has_failed;
}

/* The database is built in memory, so that it can be written to a pipe as well. */
bool export_sqlite(Recording *recording, const Sheet *sheet, FILE *stream) {
    if (!library_open()) {
        say("SQLite is not installed (Debian: libsqlite3-0); --format csv has the same tables");
        return false;
    }
    sqlite3 *database;
    bool is_whole = library.sqlite3_open(":memory:", &database) == SQLITE_OK &&
                    library.sqlite3_exec(database, "BEGIN", NULL, NULL, NULL) == SQLITE_OK;
    for (sheet = sheets; is_whole && sheet->name; sheet++)
        is_whole = write_table(database, sheet, recording);
    is_whole =
        is_whole &&
        library.sqlite3_exec(
            database, "CREATE INDEX objects_by_id ON objects (id); PRAGMA user_version = 1; COMMIT",
            NULL, NULL, NULL) == SQLITE_OK;
    sqlite3_int64 size = 0;
    unsigned char *bytes = is_whole ? library.sqlite3_serialize(database, "main", &size, 0) : NULL;
    if (bytes)
        fwrite(bytes, 1, (size_t)size, stream);
    else
        say("SQLite failed: %s", is_whole ? "out of memory" : library.sqlite3_errmsg(database));
    is_whole = bytes != NULL;
    library.sqlite3_free(bytes);
    library.sqlite3_close(database);
    return is_whole;
}

#else

bool export_sqlite(Recording *recording, const Sheet *sheet, FILE *stream) {
    (void)recording;
    (void)sheet;
    (void)stream;
    say("this gpunames was built without SQLite (Debian: libsqlite3-dev); --format csv has the "
        "same tables");
    return false;
}

#endif
