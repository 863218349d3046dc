/* A growing string. It lives in src/os, the lowest folder, because the functions here return paths
 * and variables in it; base/text.h has the other operations on text. A Text's owner frees it. It
 * has no lock, so one thread may use it at a time. */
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

/* A zeroed Text is empty. It may hold any bytes; for an array of structures, use base/list.h. When
 * memory runs out it keeps what it has and sets `failed`, so a caller may check once, at the
 * end. */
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

/* Returns the bytes with a NUL after them, and never NULL. They are valid until the text
 * changes. */
const char *text_string(const Text *text);
void text_clear(Text *text);
void text_free(Text *text);

void text_append_code_point(Text *text, uint32_t code_point);
/* If the two are a surrogate pair, makes `first` their character and returns true. */
bool utf16_join(uint32_t *first, uint32_t second);

/* Returns the part of the path after its last slash or backslash. */
const char *path_base_name(const char *path);

#endif
