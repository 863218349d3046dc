/* Judges a run by its budgets, each absolute or against a baseline run. The results point into both
 * recordings and the budgets, which must outlive them. */
#ifndef GPUNAMES_ANALYSIS_BUDGETS_BUDGETS_H
#define GPUNAMES_ANALYSIS_BUDGETS_BUDGETS_H

#include "analysis/budgets/budget_file.h"
#include "analysis/difference.h"
#include "model/recording.h"

typedef enum BudgetOutcome {
    BUDGET_HOLDS,
    BUDGET_EXCEEDED,
    BUDGET_NOT_JUDGED,
} BudgetOutcome;

/* Something that took part of a time: a region inside the one judged, or a cause of slow frames. */
typedef struct TimePart {
    const char *name;
    uint64_t ns[2]; /* BEFORE is the baseline's, or 0 unless the whole has grown. */
} TimePart;

typedef struct BudgetResult {
    const Budget *budget;
    BudgetOutcome outcome;
    const char *reason; /* Why it was not judged. */
    const char *label;  /* The path that a budget of GPU time was judged at. */
    const char *moment; /* When it was highest, as --at takes it. */
    uint64_t value, limit, baseline;
    uint64_t
        most; /* The capture cannot rule out this value. It is UINT64_MAX if it has no bound. */
    bool has_value, has_limit, has_baseline;
    bool has_grown; /* The value is higher than the baseline's. */
    bool is_summary;
    /* Where it is exceeded, one of these says what grew since the baseline, most first. Unless it
     * has grown, they say what was largest. */
    Difference objects;
    LIST_OF(TimePart) parts;
} BudgetResult;

typedef struct BudgetResults {
    LIST_OF(BudgetResult) list;
    bool has_failed;
    Arena arena;
} BudgetResults;

/* `baseline` may be NULL. Both must have been opened with LOAD_OBJECTS. */
void budgets_judge(BudgetResults *results, const Budgets *budgets, const Recording *recording,
                   const Recording *baseline);
void budget_results_free(BudgetResults *results);

#endif
