/* A growing string, and foreign text made safe to show. */
#ifndef GPUNAMES_OS_TEXT_H
#define GPUNAMES_OS_TEXT_H

#include <stdarg.h>
#include <stdbool.h>
#include <stddef.h>
#include <stdint.h>
#include <string.h>

#if defined(__MINGW32__) && !defined(__clang__)
#define OS_PRINTF(format_at, first_at) __attribute__((format(gnu_printf, format_at, first_at)))
#elif defined(__GNUC__)
#define OS_PRINTF(format_at, first_at) __attribute__((format(printf, format_at, first_at)))
#else
#define OS_PRINTF(format_at, first_at)
#endif

/* Zero is empty. It may hold any bytes. When memory runs out it keeps what it has and sets
 * `failed`, so that a caller checks once, at the end. */
typedef struct Text {
    char *bytes;
    size_t length;
    size_t capacity;
    bool failed;
} Text;

/* Makes room for `size` more bytes and a NUL. */
bool text_reserve(Text *text, size_t size);

static inline void text_append(Text *text, const void *bytes, size_t size) {
    bool has_room = size < text->capacity - text->length && !text->failed;
    if (size == 0 || !(has_room || text_reserve(text, size)))
        return;
    char *end = (char *)memcpy(text->bytes + text->length, bytes, size) + size;
    text->length += size;
    *end = '\0';
}

static inline void text_append_string(Text *text, const char *string) {
    text_append(text, string, strlen(string));
}

void text_printf(Text *text, const char *format, ...) OS_PRINTF(2, 3);
void text_vprintf(Text *text, const char *format, va_list arguments) OS_PRINTF(2, 0);

/* How many bytes from the start no output has to escape: printable ASCII but for ", \ and <. */
size_t text_plain_length(const char *bytes, size_t size);
/* Appends foreign text so that it is valid UTF-8 on one line and cannot drive a terminal:
 * controls, direction overrides and invalid bytes become \n, \x1b, \u202e and the like. */
void text_append_inert(Text *text, const char *foreign, size_t size);
/* The same between double quotes, with quotes and backslashes escaped too. */
void text_append_quoted(Text *text, const char *foreign, size_t size);

/* Never NULL, and ends in NUL. Valid until the text changes. */
const char *text_string(const Text *text);
void text_clear(Text *text);
void text_free(Text *text);

/* The length of the character at `bytes`, or 0 if it is not valid UTF-8. `size` is above 0. */
size_t utf8_decode(const char *bytes, size_t size, uint32_t *code_point);
/* How many of the bytes, at most `longest`, can be kept without splitting a character. */
size_t utf8_cut(const char *bytes, size_t size, size_t longest);
bool utf8_is_valid(const char *bytes, size_t size);

/* The same, and quick for ASCII. */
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

/* Controls, and the characters that break a line or reverse the ones after them. */
bool unicode_is_control(uint32_t code_point);
void text_append_code_point(Text *text, uint32_t code_point);
/* If the two are a surrogate pair, makes `first` their character and returns true. */
bool utf16_join(uint32_t *first, uint32_t second);

/* For ASCII letters, whatever the locale. */
bool text_equal_ignoring_case(const char *left, const char *right);

/* What follows the last slash or backslash. */
const char *path_base_name(const char *path);

#endif
