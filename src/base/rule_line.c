#include "base/rule_line.h"
#include "base/text.h"

#define BLANKS " \t"

/* Cuts a value off the line: up to a blank, or between quotes. NULL if a quote is not closed. */
static char *take_value(char **cursor) {
    char *value = *cursor;
    char *end = value + strcspn(value, BLANKS);
    if (*value == '"' || *value == '\'') {
        char quote = *value++;
        for (end = value; *end && *end != quote; end++)
            end += *end == '\\' && end[1];
        if (!*end)
            return NULL;
    }
    *cursor = *end ? end + 1 : end;
    *end = '\0';
    return value;
}

static const char *describe_expected(const char *found, RuleSyntax syntax, Arena *arena) {
    const char *list = "";
    const char *last = NULL;
    for (size_t i = 0; i < syntax.key_count; i++) {
        if (!syntax.keys[i])
            continue;
        if (last)
            list = arena_printf(arena, "%s%s%s=", list, *list ? ", " : "", last);
        last = syntax.keys[i];
    }
    return arena_printf(arena,
                        "at \"%s\", expected %s or %s= and a %s (in quotes if it has blanks)",
                        found, list, last ? last : "", syntax.value_noun);
}

static const char *parse_field(char **cursor, RuleSyntax syntax, const char **values,
                               Arena *arena) {
    char *key = *cursor;
    char *key_end = key + strcspn(key, BLANKS "=:");
    char *sign = key_end + strspn(key_end, BLANKS);
    bool has_sign = *sign == '=' || *sign == ':';
    *key_end = '\0';
    size_t field = 0;
    while (field < syntax.key_count &&
           !(syntax.keys[field] && text_equal_ignoring_case(key, syntax.keys[field])))
        field++;
    if (field == syntax.key_count || !has_sign)
        return describe_expected(key, syntax, arena);
    if (values[field])
        return arena_printf(arena, "%s is given twice; write two rules", syntax.keys[field]);
    *cursor = sign + 1 + strspn(sign + 1, BLANKS);
    if (!**cursor)
        return arena_printf(arena, "%s has no %s", syntax.keys[field], syntax.value_noun);
    if (strncmp(*cursor, "\xe2\x80\x9c", 3) == 0)
        return "it has a typographic quote; use \"";
    values[field] = arena_string(arena, take_value(cursor));
    return values[field] ? NULL : "a quote is not closed";
}

const char *rule_line_parse(char *line, RuleSyntax syntax, const char **values, Arena *arena) {
    if (!utf8_is_valid(line, strlen(line)))
        return arena_printf(arena, "\"%s\" is not UTF-8; save the file as UTF-8", line);
    const char *problem = NULL;
    for (line += strspn(line, BLANKS); !problem && *line && *line != '#';
         line += strspn(line, BLANKS))
        problem = parse_field(&line, syntax, values, arena);
    return problem;
}
