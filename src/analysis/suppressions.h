/* Rules that suppress objects and messages from reports and gates. docs/ci.md has their syntax. */
#ifndef GPUNAMES_ANALYSIS_SUPPRESSIONS_H
#define GPUNAMES_ANALYSIS_SUPPRESSIONS_H

#include "model/messages.h"

typedef enum RuleField {
    FIELD_TYPE,
    FIELD_NAME,
    FIELD_FUNCTION,
    FIELD_MODULE,
    FIELD_MESSAGE, /* a rule that has it is for messages alone */
    FIELD_COUNT,
} RuleField;

typedef struct Rule {
    const char *globs[FIELD_COUNT]; /* NULL matches anything */
    const char *origin;             /* "known.supp:3" */
    const char *text;
    uint64_t uses;
} Rule;

/* Zero has no rules. */
typedef struct Suppressions {
    LIST_OF(Rule) rules;
    IdMap objects;     /* The ids of those that were suppressed, each once. */
    uint64_t messages; /* How many were suppressed, but for reports of those objects' leaks. */
    Arena arena;
} Suppressions;

/* Both add rules, and return what is wrong or NULL. Parsing cuts the text up. */
const char *suppressions_read(Suppressions *suppressions, const char *path);
const char *suppressions_parse(Suppressions *suppressions, char *text, const char *path);
void suppressions_free(Suppressions *suppressions);

/* Removes the objects that a rule matches. */
void suppressions_filter(Suppressions *suppressions, ObjectList *objects);
/* Removes the messages that a rule matches, and those that only report suppressed leaks. Returns
 * how many, with their repeats. */
uint64_t suppressions_filter_messages(Suppressions *suppressions, MessageLog *log);

#endif
