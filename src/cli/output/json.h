/* Writes JSON that is valid UTF-8, and inert in a terminal or a script element, from any bytes.
 * A key is NULL inside an array and at the top. */
#ifndef GPUNAMES_CLI_OUTPUT_JSON_H
#define GPUNAMES_CLI_OUTPUT_JSON_H

#include "base/containers.h"
#include "capture/reader.h"

#include <stdio.h>

/* Set `stream`, or leave it NULL to collect all in `text`. */
typedef struct Json {
    FILE *stream;
    Text text;
    bool needs_comma;
} Json;

void json_object(Json *json, const char *key);
void json_array(Json *json, const char *key);
void json_end_object(Json *json);
void json_end_array(Json *json);
/* Ends the object at the top, and its line. */
void json_end_line(Json *json);
/* Writes out what is left and frees it. */
void json_finish(Json *json);

void json_null(Json *json, const char *key);
void json_bool(Json *json, const char *key, bool value);
void json_number(Json *json, const char *key, uint64_t value);
void json_signed(Json *json, const char *key, int64_t value);
void json_number_or_null(Json *json, const char *key, uint64_t value, bool is_known);
/* Thousandths, as 12.345. */
void json_thousandths(Json *json, const char *key, uint64_t value);
/* Each byte that is not UTF-8 becomes U+FFFD. A NULL string or `data` is null. */
void json_string(Json *json, const char *key, const char *value);
void json_text(Json *json, const char *key, Bytes value);
/* A value that is JSON already. */
void json_verbatim(Json *json, const char *key, Bytes value);
/* An array of texts. */
void json_path(Json *json, const char *key, const Bytes *parts, size_t count);
/* "0x1f" */
void json_handle(Json *json, const char *key, uint64_t value);
/* Two digits for each byte. */
void json_hex(Json *json, const char *key, Bytes value);

#endif
