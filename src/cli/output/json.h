/* Writes JSON from any bytes. The result is valid UTF-8, and cannot control a terminal or end an
 * HTML script element. Pass a NULL key inside an array and at the top level. The caller owns the
 * Json and its stream, and must end with json_finish(). */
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
/* Ends the top-level object and its line, for output of one object a line. */
void json_end_line(Json *json);
/* Writes what is still buffered, and frees the buffer. */
void json_finish(Json *json);

void json_null(Json *json, const char *key);
void json_bool(Json *json, const char *key, bool value);
void json_number(Json *json, const char *key, uint64_t value);
void json_signed(Json *json, const char *key, int64_t value);
void json_number_or_null(Json *json, const char *key, uint64_t value, bool is_known);
/* Writes the value divided by 1000, so 12345 becomes 12.345. */
void json_thousandths(Json *json, const char *key, uint64_t value);
/* Writes the amount divided by the span, to three places; null for a span of 0. */
void json_rate(Json *json, const char *key, uint64_t amount, double span);
/* Each byte that is not UTF-8 becomes U+FFFD. A NULL string or `data` is null. */
void json_string(Json *json, const char *key, const char *value);
void json_text(Json *json, const char *key, Bytes value);
/* Copies a value that is JSON already. */
void json_verbatim(Json *json, const char *key, Bytes value);
/* Writes an array of texts. */
void json_path(Json *json, const char *key, const Bytes *parts, size_t count);
/* Writes a number as text, such as "0x1f". */
void json_handle(Json *json, const char *key, uint64_t value);
/* Writes a text with two hexadecimal digits for each byte. */
void json_hex(Json *json, const char *key, Bytes value);

#endif
