#include "cli/launch/json_reader.h"

#include <stdlib.h>

enum {
    MAX_DEPTH = 64,
    ESCAPE_LENGTH = 6, /* of \u0041 */
};

static const char *skip_blanks(const char *at) {
    return at + strspn(at, " \t\r\n");
}

/* The skip functions return the next token, or NULL if what they skip is malformed. */
static const char *skip_string(const char *at) {
    if (*at++ != '"')
        return NULL;
    for (; *at != '"'; at++)
        if (!*at || (*at == '\\' && !*++at))
            return NULL;
    return skip_blanks(at + 1);
}

static const char *skip_key(const char *at) {
    at = skip_string(at);
    return at && *at == ':' ? skip_blanks(at + 1) : NULL;
}

/* NOLINTNEXTLINE(misc-no-recursion): the depth is bounded. */
static const char *skip_value(const char *at, unsigned depth) {
    if (!at || depth > MAX_DEPTH)
        return NULL;
    if (*at == '"')
        return skip_string(at);
    if (*at != '{' && *at != '[') {
        size_t length = strspn(at, "+-.0123456789Eaeflnrstu");
        return length ? skip_blanks(at + length) : NULL;
    }
    char closer = *at == '{' ? '}' : ']';
    at = skip_blanks(at + 1);
    for (bool has_more = *at != closer; has_more;) {
        at = skip_value(closer == '}' ? skip_key(at) : at, depth + 1);
        if (!at)
            return NULL;
        has_more = *at == ',';
        at = skip_blanks(at + has_more);
    }
    return *at == closer ? skip_blanks(at + 1) : NULL;
}

const char *json_root(const char *text) {
    return text && skip_value(skip_blanks(text), 0) ? skip_blanks(text) : NULL;
}

const char *json_first(const char *array) {
    const char *first = array && *array == '[' ? skip_blanks(array + 1) : NULL;
    return first && *first != ']' ? first : NULL;
}

const char *json_next(const char *element) {
    const char *after = skip_value(element, 0);
    return after && *after == ',' ? skip_blanks(after + 1) : NULL;
}

const char *json_member(const char *object, const char *key) {
    const char *at = object && *object == '{' ? skip_blanks(object + 1) : NULL;
    while (at && !json_is_string(at, key))
        at = json_next(skip_key(at));
    return at ? skip_key(at) : NULL;
}

static bool read_code_unit(const char *at, uint32_t *unit) {
    char digits[5] = {0};
    if (strncmp(at, "\\u", 2) != 0 || strspn(at + 2, "0123456789abcdefABCDEF") < 4)
        return false;
    *unit = (uint32_t)strtoul(memcpy(digits, at + 2, 4), NULL, 16);
    return true;
}

/* Returns what follows the escape. */
static const char *append_escaped(Text *text, const char *at) {
    static const char letters[] = "bfnrt";
    uint32_t first;
    uint32_t second;
    if (!read_code_unit(at, &first)) {
        const char *letter = strchr(letters, at[1]);
        text_append(text, letter ? &"\b\f\n\r\t"[letter - letters] : at + 1, 1);
        return at + 2;
    }
    at += ESCAPE_LENGTH;
    if (read_code_unit(at, &second) && utf16_join(&first, second))
        at += ESCAPE_LENGTH;
    text_append_code_point(text, first);
    return at;
}

bool json_read_string(const char *value, Text *text) {
    text_clear(text);
    if (!value || *value != '"')
        return false;
    for (const char *at = value + 1; *at != '"';) {
        if (*at == '\\')
            at = append_escaped(text, at);
        else
            text_append(text, at++, 1);
    }
    return true;
}

bool json_is_string(const char *value, const char *string) {
    Text text = {0};
    bool is_equal = json_read_string(value, &text) && strcmp(text_string(&text), string) == 0;
    text_free(&text);
    return is_equal;
}

bool json_is_true(const char *value) {
    return value && strncmp(value, "true", 4) == 0;
}
