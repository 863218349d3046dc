/* Reads one line of a file of rules, such as `type=VkImage name="Shadow Atlas*"  # a comment`.
 * Suppressions, wrappers and budgets are all written so. It has no state. */
#ifndef GPUNAMES_BASE_RULE_LINE_H
#define GPUNAMES_BASE_RULE_LINE_H

#include "base/containers.h"

typedef struct RuleSyntax {
    const char *const *keys; /* A NULL key is not allowed in this rule. */
    size_t key_count;
    const char *value_noun; /* What an error calls a value: "glob". */
} RuleSyntax;

/* Sets values[i] for each keys[i] that the line has, to a copy in the arena. It modifies the line,
 * and returns NULL or a text that says what is wrong. */
const char *rule_line_parse(char *line, RuleSyntax syntax, const char **values, Arena *arena);

#endif
