/* Looks things up in JSON text without copying it. A value is a pointer to its first character, in
 * text that the caller owns. Each function takes NULL for a value that is absent. */
#ifndef GPUNAMES_CLI_LAUNCH_JSON_READER_H
#define GPUNAMES_CLI_LAUNCH_JSON_READER_H

#include "os/text.h"

/* The outermost value, or NULL if the text is malformed. All other values come from this one. */
const char *json_root(const char *text);
const char *json_member(const char *object, const char *key);
/* The elements of an array; NULL after the last. */
const char *json_first(const char *array);
const char *json_next(const char *element);

/* Replaces `text` with the string, or returns false if the value is none. */
bool json_read_string(const char *value, Text *text);
bool json_is_string(const char *value, const char *string);
bool json_is_true(const char *value);

#endif
