/* This does not use fnmatch(), which Windows lacks and which depends on the locale. */
#include "base/glob.h"
#include "base/text.h"

#include <string.h>

/* A byte that is not UTF-8 counts as one character. */
static uint32_t take_character(const char **at) {
    uint32_t character;
    size_t length = utf8_decode(*at, strnlen(*at, 4), &character);
    *at += length ? length : 1;
    return character;
}

/* Matches a set such as [a-z]. `at` points just past the opening bracket. Returns the rest of the
 * pattern, or NULL if the set is not closed. */
static const char *match_set(const char *at, uint32_t character, bool *matches) {
    bool negated = *at == '!' || *at == '^';
    at += negated;
    bool inside = false;
    for (const char *first = at; *at && (*at != ']' || at == first);) {
        uint32_t low = take_character(&at);
        uint32_t high = low;
        if (at[0] == '-' && at[1] && at[1] != ']') {
            at++;
            high = take_character(&at);
        }
        inside |= character >= low && character <= high;
    }
    *matches = inside != negated;
    return *at ? at + 1 : NULL;
}

static bool match_one(const char **pattern, uint32_t character) {
    bool matches;
    const char *after_set = **pattern == '[' ? match_set(*pattern + 1, character, &matches) : NULL;
    if (after_set) {
        *pattern = after_set;
        return matches;
    }
    bool is_wild = **pattern == '?';
    if (**pattern == '\\' && (*pattern)[1])
        ++*pattern;
    return take_character(pattern) == character || is_wild;
}

bool glob_matches(const char *pattern, const char *text) {
    if (strcmp(pattern, text) == 0)
        return true;
    /* Only the last star is ever tried again, which keeps the time quadratic at worst. */
    const char *after_star = NULL;
    const char *retry = NULL;
    while (*text) {
        if (*pattern == '*') {
            after_star = ++pattern;
            retry = text;
        } else if (!*pattern || !match_one(&pattern, take_character(&text))) {
            if (!after_star)
                return false;
            take_character(&retry);
            pattern = after_star;
            text = retry;
        }
    }
    return pattern[strspn(pattern, "*")] == '\0';
}
