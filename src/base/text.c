#include "base/text.h"

size_t utf8_decode(const char *bytes, size_t size, uint32_t *code_point) {
    static const uint32_t smallest[] = {0, 0, 0x80, 0x800, 0x10000};
    const unsigned char *in = (const unsigned char *)bytes;
    *code_point = in[0];
    if (in[0] < 0x80)
        return 1;
    size_t length = in[0] >= 0xf8 ? 0 : in[0] >= 0xf0 ? 4 : in[0] >= 0xe0 ? 3 : 2;
    if (in[0] < 0xc0 || length == 0 || length > size)
        return 0;
    uint32_t value = in[0] & (0x7fU >> length);
    for (size_t i = 1; i < length; i++) {
        if ((in[i] & 0xc0) != 0x80)
            return 0;
        value = value << 6 | (in[i] & 0x3fU);
    }
    if (value < smallest[length] || value > 0x10ffff || (value >= 0xd800 && value < 0xe000))
        return 0;
    *code_point = value;
    return length;
}

size_t utf8_cut(const char *bytes, size_t size, size_t longest) {
    if (size <= longest)
        return size;
    /* A character has at most three continuation bytes. A longer run of them is invalid, and may be
     * cut anywhere. */
    for (size_t back = 0; back < 4 && back <= longest; back++)
        if ((bytes[longest - back] & 0xc0) != 0x80)
            return longest - back;
    return longest;
}

bool utf8_is_valid(const char *bytes, size_t size) {
    for (size_t at = 0; at < size;) {
        uint32_t code_point;
        size_t length = bytes[at] & 0x80 ? utf8_decode(bytes + at, size - at, &code_point) : 1;
        if (length == 0)
            return false;
        at += length;
    }
    return true;
}

static int ascii_lower(char c) {
    return c >= 'A' && c <= 'Z' ? c - 'A' + 'a' : c;
}

bool text_equal_ignoring_case(const char *left, const char *right) {
    for (; *left && ascii_lower(*left) == ascii_lower(*right); left++)
        right++;
    return *left == *right;
}

bool unicode_is_control(uint32_t c) {
    return c < 0x20 || (c >= 0x7f && c < 0xa0) || c == 0x061c || c == 0x200e || c == 0x200f ||
           (c >= 0x2028 && c <= 0x202e) || (c >= 0x2066 && c <= 0x2069);
}

/* Each term sets the top bit of the bytes that it looks for. */
static bool is_plain(uint64_t word) {
    const uint64_t each = 0x0101010101010101U;
    uint64_t flagged = word | (word + each) | (word - each * ' ') | ((word ^ each * '"') - each) |
                       ((word ^ each * '\\') - each) | ((word ^ each * '<') - each);
    return !(flagged & each * 0x80);
}

size_t text_plain_length(const char *bytes, size_t size) {
    size_t length = 0;
    for (uint64_t word; size - length >= sizeof word; length += sizeof word) {
        memcpy(&word, bytes + length, sizeof word);
        if (!is_plain(word))
            break;
    }
    while (length < size && bytes[length] >= ' ' && bytes[length] < 0x7f && bytes[length] != '"' &&
           bytes[length] != '\\' && bytes[length] != '<')
        length++;
    return length;
}

static void append_escaped(Text *text, const char *foreign, size_t size, bool quoted) {
    for (size_t at = 0; at < size;) {
        size_t plain = at + text_plain_length(foreign + at, size - at);
        text_append(text, foreign + at, plain - at);
        if ((at = plain) == size)
            break;
        uint32_t c;
        size_t length = utf8_decode(foreign + at, size - at, &c);
        if (c == '\n' || c == '\r' || c == '\t')
            text_append_string(text, c == '\n' ? "\\n" : c == '\r' ? "\\r" : "\\t");
        else if (length == 0 || c < 0x20 || c == 0x7f)
            text_printf(text, "\\x%02x", (unsigned)c);
        else if (unicode_is_control(c))
            text_printf(text, "\\u%04x", (unsigned)c);
        else if (quoted && (c == '"' || c == '\\'))
            text_append_string(text, c == '"' ? "\\\"" : "\\\\");
        else
            text_append(text, foreign + at, length);
        at += length ? length : 1;
    }
}

void text_append_inert(Text *text, const char *foreign, size_t size) {
    append_escaped(text, foreign, size, false);
}

void text_append_quoted(Text *text, const char *foreign, size_t size) {
    text_append(text, "\"", 1);
    append_escaped(text, foreign, size, true);
    text_append(text, "\"", 1);
}
