#include "base/text_file.h"
#include "os/file.h"
#include "os/text.h"

#include <stdio.h>
#include <stdlib.h>
#include <string.h>

enum {
    MAX_TEXT_FILE = 16 << 20
};

typedef struct Encoding {
    const char *mark;
    size_t mark_size;
    size_t unit;
    bool big_endian;
} Encoding;

static Encoding detect_encoding(const unsigned char *bytes, size_t size) {
    static const Encoding marked[] = {
        {"\xff\xfe\0\0", 4, 4, false}, {"\0\0\xfe\xff", 4, 4, true},  {"\xff\xfe", 2, 2, false},
        {"\xfe\xff", 2, 2, true},      {"\xef\xbb\xbf", 3, 1, false},
    };
    for (size_t i = 0; i < sizeof marked / sizeof *marked; i++)
        if (size >= marked[i].mark_size && memcmp(bytes, marked[i].mark, marked[i].mark_size) == 0)
            return marked[i];
    /* UTF-16 may come with no byte-order mark. The files that gpunames reads start with an ASCII
     * character, so one of the first two bytes is then 0. */
    if (size >= 2 && size % 2 == 0 && (bytes[0] == 0) != (bytes[1] == 0))
        return (Encoding){.unit = 2, .big_endian = bytes[0] == 0};
    return (Encoding){.unit = 1};
}

static uint32_t read_unit(const unsigned char *bytes, Encoding encoding) {
    uint32_t unit = 0;
    for (size_t i = 0; i < encoding.unit; i++)
        unit = unit << 8 | bytes[encoding.big_endian ? i : encoding.unit - 1 - i];
    return unit;
}

static bool append_wide(Text *text, const unsigned char *bytes, size_t size, Encoding encoding) {
    if (size % encoding.unit)
        return false;
    for (size_t at = 0; at < size; at += encoding.unit) {
        uint32_t c = read_unit(bytes + at, encoding);
        if (encoding.unit == 2 && at + 2 < size)
            at += 2 * (size_t)utf16_join(&c, read_unit(bytes + at + 2, encoding));
        if (c > 0x10ffff || (c >= 0xd800 && c < 0xe000))
            return false;
        text_append_code_point(text, c);
    }
    return true;
}

/* Makes each line end a "\n". It also drops the byte-order marks inside files that were joined, and
 * the Ctrl-Z that old editors put at the end. */
static void normalize(Text *text) {
    char *out = text->bytes;
    for (const char *in = text->bytes; *in; in++) {
        if (strncmp(in, "\xef\xbb\xbf", 3) == 0)
            in += 2;
        else if (*in == '\r' && in[1] != '\n')
            *out++ = '\n';
        else if (*in != '\r' && (*in != '\x1a' || in[1]))
            *out++ = *in;
    }
    *out = '\0';
}

char *text_file_decode(const void *bytes, size_t size, const char **problem) {
    Encoding encoding = detect_encoding(bytes, size);
    const unsigned char *content = (const unsigned char *)bytes + encoding.mark_size;
    size -= encoding.mark_size;
    Text text = {0};
    text_reserve(&text, size);
    *problem = NULL;
    if (encoding.unit == 1)
        text_append(&text, content, size);
    else if (!append_wide(&text, content, size, encoding))
        *problem = "it is damaged UTF-16 or UTF-32; save it as UTF-8";
    if (text.failed)
        *problem = "out of memory";
    else if (!*problem && strlen(text.bytes) != text.length)
        *problem = "it holds NUL bytes, as a binary file or one in two encodings does; save it as "
                   "UTF-8";
    if (*problem) {
        text_free(&text);
        return NULL;
    }
    normalize(&text);
    return text.bytes;
}

char *text_file_read(const char *path, const char **problem) {
    FILE *file = os_stream_open(path, false);
    if (!file) {
        *problem = os_error_text();
        return NULL;
    }
    Text raw = {0};
    char piece[4096];
    for (size_t size; raw.length <= MAX_TEXT_FILE && (size = fread(piece, 1, sizeof piece, file));)
        text_append(&raw, piece, size);
    char *text = NULL;
    if (ferror(file))
        *problem = os_error_text();
    else if (raw.failed || raw.length > MAX_TEXT_FILE)
        *problem = raw.failed ? "out of memory" : "it is larger than 16 MiB";
    else
        text = text_file_decode(text_string(&raw), raw.length, problem);
    fclose(file);
    text_free(&raw);
    return text;
}

/* A no-break space counts as a blank, because text that was pasted from a web page often has
 * them. */
static size_t blank_length(const char *at) {
    return *at == ' ' || *at == '\t' ? 1 : strncmp(at, "\xc2\xa0", 2) == 0 ? 2 : 0;
}

char *text_trim(char *text) {
    for (size_t blank; (blank = blank_length(text));)
        text += blank;
    char *end = text;
    for (char *at = text; *at;) {
        size_t blank = blank_length(at);
        at += blank ? blank : 1;
        if (!blank)
            end = at;
    }
    *end = '\0';
    return text;
}

char *text_next_line(char **cursor, unsigned *line_number) {
    while (**cursor) {
        char *line = *cursor;
        char *end = line + strcspn(line, "\n");
        *cursor = *end ? end + 1 : end;
        *end = '\0';
        ++*line_number;
        line = text_trim(line);
        if (*line && *line != '#')
            return line;
    }
    return NULL;
}
