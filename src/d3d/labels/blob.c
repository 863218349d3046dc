#include "d3d/labels/blob.h"

enum {
    WORD_SIZE = sizeof(uint64_t),
    REPLACEMENT_CHARACTER = 0xfffd,
    /* The fields of a string's header. The bits below them are zero. */
    SHORTCUT_SHIFT = 53,
    NARROW_SHIFT = 54,
    CHUNK_SHIFT = 55,
    CHUNK_MASK = 0x1f,
    ALIGNMENT_SHIFT = 60,
};

static void skip(Bytes *bytes, size_t size) {
    size = size < bytes->size ? size : bytes->size;
    bytes->data += size;
    bytes->size -= size;
}

size_t blob_append_wide(Text *text, Bytes wide) {
    size_t size = wide.size;
    for (uint16_t unit; bytes_take(&wide, &unit, sizeof unit) && unit;) {
        uint32_t code_point = unit;
        Bytes after = wide;
        if (bytes_take(&after, &unit, sizeof unit) && utf16_join(&code_point, unit))
            wide = after;
        bool is_surrogate = code_point >= 0xd800 && code_point <= 0xdfff;
        text_append_code_point(text, is_surrogate ? REPLACEMENT_CHARACTER : code_point);
    }
    return size - wide.size;
}

size_t blob_append_narrow(Text *text, Bytes narrow) {
    const char *end = narrow.size ? memchr(narrow.data, '\0', narrow.size) : NULL;
    size_t length = end ? (size_t)(end - narrow.data) : narrow.size;
    text_append(text, narrow.data, length);
    return length + (end != NULL);
}

/* Text is copied a chunk at a time, so what follows its NUL may be anything. */
static void take_chunks(Bytes *blob, bool is_narrow, size_t alignment, size_t chunk, Text *text) {
    Bytes rest = *blob;
    skip(&rest, alignment);
    size_t size = alignment + (is_narrow ? blob_append_narrow : blob_append_wide)(text, rest);
    skip(blob, (size + chunk - 1) / chunk * chunk);
}

void blob_take_text(Bytes *blob, bool is_narrow, Text *text) {
    take_chunks(blob, is_narrow, 0, WORD_SIZE, text);
}

bool blob_take_string(Bytes *blob, Text *text) {
    uint64_t header;
    if (!bytes_take(blob, &header, sizeof header))
        return false;
    if (!header) {
        text_append_string(text, "(null)");
        return true;
    }
    size_t chunk = (size_t)(header >> CHUNK_SHIFT & CHUNK_MASK);
    size_t alignment = (size_t)(header >> ALIGNMENT_SHIFT);
    if (header << (64 - SHORTCUT_SHIFT) || (chunk != 8 && chunk != 16) || alignment >= chunk)
        return false;
    take_chunks(blob, header >> NARROW_SHIFT & 1, alignment, chunk, text);
    return true;
}
