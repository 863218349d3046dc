#include "base/pattern.h"

enum {
    SHORTEST_HEX_WORD = 4,
    UUID_FIRST_PART = 8
};

static bool is_digit(char c) {
    return c >= '0' && c <= '9';
}

static bool is_hex_digit(char c) {
    return is_digit(c) || ((c | 0x20) >= 'a' && (c | 0x20) <= 'f');
}

/* Bytes of other scripts count as letters. */
static bool is_word_part(char c) {
    return is_digit(c) || ((c | 0x20) >= 'a' && (c | 0x20) <= 'z') || c & 0x80;
}

static const char *skip(const char *at, const char *end, bool (*belongs)(char)) {
    while (at < end && belongs(*at))
        at++;
    return at;
}

/* Returns the end of the number whose first digit is at `digit`. `first` moves back to its start.
 */
static const char *find_number(Bytes name, const char *digit, const char **first) {
    const char *end = name.data + name.size;
    const char *word = *first = digit;
    if (end - digit > 2 && digit[0] == '0' && (digit[1] | 0x20) == 'x' && is_hex_digit(digit[2]))
        return skip(digit + 2, end, is_hex_digit);

    while (word > name.data && is_hex_digit(word[-1]) && !is_digit(word[-1]))
        word--;
    const char *digits_end = skip(digit, end, is_digit);
    bool starts_word = word == name.data || !is_word_part(word[-1]);
    const char *word_end = starts_word ? skip(digits_end, end, is_hex_digit) : word;
    if (word_end - word >= SHORTEST_HEX_WORD && (word < digit || word_end > digits_end) &&
        (word_end == end || !is_word_part(*word_end))) {
        *first = word;
        return word_end;
    }

    /* In "crate-12" and "(a)-1" the dash separates, and is no sign. */
    if (digit > name.data && (digit[-1] == '-' || digit[-1] == '+') &&
        (digit - 1 == name.data ||
         (!is_word_part(digit[-2]) && digit[-2] != ')' && digit[-2] != ']')))
        --*first;
    if (end - digits_end > 1 && *digits_end == '.' && is_digit(digits_end[1]))
        return skip(digits_end + 1, end, is_digit);
    return digits_end;
}

/* Some part of a UUID often has no decimal digit, and so would not pass for a number. Returns its
 * end if one has its first dash at `dash`, and else NULL. */
static const char *find_uuid(Bytes name, const char *dash, const char **first) {
    static const char shape[] = "........-....-....-....-............";
    const size_t length = sizeof shape - 1;
    if (dash - name.data < UUID_FIRST_PART ||
        (size_t)(name.data + name.size - dash) < length - UUID_FIRST_PART)
        return NULL;
    *first = dash - UUID_FIRST_PART;
    for (size_t i = 0; i < length; i++)
        if (shape[i] == '-' ? (*first)[i] != '-' : !is_hex_digit((*first)[i]))
            return NULL;
    return *first + length;
}

static void append_with_stars(Text *pattern, Bytes name) {
    size_t copied = 0;
    for (size_t at = 0; at < name.size; at++) {
        if (!is_digit(name.data[at]))
            continue;
        const char *first;
        const char *end = find_number(name, name.data + at, &first);
        if (first > name.data + copied)
            text_append(pattern, name.data + copied, (size_t)(first - name.data) - copied);
        text_append(pattern, "*", 1);
        copied = (size_t)(end - name.data);
        at = copied - 1;
    }
    if (copied < name.size)
        text_append(pattern, name.data + copied, name.size - copied);
}

void pattern_append(Text *pattern, Bytes name) {
    for (size_t at = 0; at < name.size; at++) {
        const char *first;
        const char *end = name.data[at] == '-' ? find_uuid(name, name.data + at, &first) : NULL;
        if (!end)
            continue;
        append_with_stars(pattern, (Bytes){.data = name.data, .size = (size_t)(first - name.data)});
        text_append_string(pattern, "*-*-*-*-*");
        name = (Bytes){.data = end, .size = (size_t)(name.data + name.size - end)};
        at = 0;
    }
    append_with_stars(pattern, name);
}

void pattern_append_wide(Text *pattern, Bytes name) {
    size_t folder = name.size;
    while (folder > 0 && name.data[folder - 1] != '/')
        folder--;
    pattern_append(pattern, folder ? (Bytes){.data = name.data, .size = folder} : name);
    if (folder)
        text_append(pattern, "*", 1);
}
