/* Rules that keep known objects and messages out of reports and gates. docs/ci.md has their syntax.
 * The caller owns the Suppressions, which own their rules. Filtering counts each rule's uses, so
 * only one thread may filter at a time. */
#ifndef GPUNAMES_ANALYSIS_SUPPRESSIONS_H
#define GPUNAMES_ANALYSIS_SUPPRESSIONS_H

#include "model/messages.h"

typedef enum RuleField {
    FIELD_TYPE,
    FIELD_NAME,
    FIELD_FUNCTION,
    FIELD_MODULE,
    FIELD_MESSAGE, /* A rule with this field matches only messages. */
    FIELD_COUNT,
} RuleField;

typedef struct Rule {
    const char *globs[FIELD_COUNT]; /* A NULL glob matches anything. */
    const char *origin;             /* The file and line: "known.supp:3". */
    const char *text;
    uint64_t uses;
} Rule;

/* A zeroed structure is valid, and has no rules. */
typedef struct Suppressions {
    LIST_OF(Rule) rules;
    IdMap objects; /* The ids of the suppressed objects, each once. */
    /* How many messages were suppressed, not counting reports of the leaks of those objects. */
    uint64_t messages;
    Arena arena;
} Suppressions;

/* Both functions add rules, and return NULL or a text that says what is wrong. Parsing modifies
 * `text`. */
const char *suppressions_read(Suppressions *suppressions, const char *path);
const char *suppressions_parse(Suppressions *suppressions, char *text, const char *path);
void suppressions_free(Suppressions *suppressions);

/* Whether each glob matches some frame of the object's stack. A NULL glob always does. */
bool object_stack_matches(const Object *object, const char *function, const char *module);

/* Removes the objects that a rule matches. */
void suppressions_filter(Suppressions *suppressions, ObjectList *objects);
/* Removes the messages that a rule matches, and those that only report suppressed leaks. Returns
 * how many, with their repeats. */
uint64_t suppressions_filter_messages(Suppressions *suppressions, MessageLog *log);

#endif
