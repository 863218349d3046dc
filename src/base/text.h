/* UTF-8, and the escaping of foreign text: names, labels and all else that comes from a program or
 * a file. Nothing here has state, so any thread may call it. */
#ifndef GPUNAMES_BASE_TEXT_H
#define GPUNAMES_BASE_TEXT_H

#include "os/text.h"

/* Counts the leading bytes that no output format has to escape. Those are the printable ASCII
 * characters other than ", \ and <. */
size_t text_plain_length(const char *bytes, size_t size);
/* Appends foreign text so that it is valid UTF-8 on one line and cannot drive a terminal:
 * controls, direction overrides and invalid bytes become \n, \x1b, \u202e and the like. */
void text_append_inert(Text *text, const char *foreign, size_t size);
/* Does the same between double quotes, and also escapes quotes and backslashes. */
void text_append_quoted(Text *text, const char *foreign, size_t size);

/* Decodes the character at `bytes` and returns its length, or 0 if it is not valid UTF-8. `size`
 * must be above 0. */
size_t utf8_decode(const char *bytes, size_t size, uint32_t *code_point);
/* How many of the bytes, at most `longest`, can be kept without splitting a character. */
size_t utf8_cut(const char *bytes, size_t size, size_t longest);
bool utf8_is_valid(const char *bytes, size_t size);

/* Gives the same answer as utf8_is_valid(), and is quicker for ASCII. */
static inline bool utf8_is_valid_quick(const char *bytes, size_t size) {
    uint64_t word;
    if (size < sizeof word)
        return utf8_is_valid(bytes, size);
    memcpy(&word, bytes + size - sizeof word, sizeof word);
    uint64_t seen = word;
    for (size_t at = 0; at + sizeof word < size; at += sizeof word) {
        memcpy(&word, bytes + at, sizeof word);
        seen |= word;
    }
    return !(seen & 0x8080808080808080U) || utf8_is_valid(bytes, size);
}

/* Whether the character is a control character, breaks a line, or changes the direction of text. */
bool unicode_is_control(uint32_t code_point);

/* Ignores the case of ASCII letters only, whatever the locale. */
bool text_equal_ignoring_case(const char *left, const char *right);

#endif
