/* Limits for a run, read from a file. docs/ci.md has the syntax. The caller owns the Budgets. */
#ifndef GPUNAMES_ANALYSIS_BUDGETS_BUDGET_FILE_H
#define GPUNAMES_ANALYSIS_BUDGETS_BUDGET_FILE_H

#include "base/containers.h"

typedef enum BudgetSubject {
    BUDGET_MEMORY,
    BUDGET_OBJECTS,
    BUDGET_FRAME_TIME,
    BUDGET_GPU_TIME,
    BUDGET_SUBJECT_COUNT,
} BudgetSubject;

extern const char *const budget_subject_words[BUDGET_SUBJECT_COUNT];

typedef enum BudgetField {
    BUDGET_TYPE,
    BUDGET_NAME,
    BUDGET_KIND,
    BUDGET_FUNCTION,
    BUDGET_MODULE,
    BUDGET_LABEL,
    BUDGET_STAT,
    BUDGET_MAX,
    BUDGET_FIELD_COUNT,
} BudgetField;

typedef enum Statistic {
    STATISTIC_MEDIAN,
    STATISTIC_MEAN,
    STATISTIC_P95,
    STATISTIC_P99,
    STATISTIC_WORST,
    STATISTIC_COUNT,
} Statistic;

extern const char *const statistic_words[STATISTIC_COUNT];

typedef enum LimitKind {
    LIMIT_ABSOLUTE,
    LIMIT_ADDED,   /* The amount is added to the baseline's value. */
    LIMIT_PERCENT, /* So many percent of the baseline's value are added to it. */
} LimitKind;

typedef struct Budget {
    BudgetSubject subject;
    const char *fields[BUDGET_FIELD_COUNT]; /* NULL where the line has none. */
    Statistic statistic;
    LimitKind limit_kind;
    double amount;      /* In bytes, objects, nanoseconds or percent. */
    const char *origin; /* The file and line: "game.budgets:3". */
    const char *text;   /* The line, without its comment. */
} Budget;

/* A zeroed structure is valid, and has no budgets. */
typedef struct Budgets {
    LIST_OF(Budget) list;
    Arena arena;
} Budgets;

/* Both functions add budgets, and return NULL or a text that says what is wrong. Parsing modifies
 * `text`. */
const char *budgets_read(Budgets *budgets, const char *path);
const char *budgets_parse(Budgets *budgets, char *text, const char *path);
void budgets_free(Budgets *budgets);

#endif
