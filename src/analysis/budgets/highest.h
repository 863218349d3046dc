/* The most objects, or the most memory, that a budget's fields match at any one moment. */
#ifndef GPUNAMES_ANALYSIS_BUDGETS_HIGHEST_H
#define GPUNAMES_ANALYSIS_BUDGETS_HIGHEST_H

#include "analysis/budgets/budget_file.h"
#include "analysis/budgets/measure.h"
#include "model/recording.h"

typedef struct Highest {
    Measure measure;
    uint64_t at_ns;
    ObjectList objects; /* Those that matched then. Free its items. */
} Highest;

/* The recording must have been opened with LOAD_OBJECTS. */
Highest highest_find(const Recording *recording, const Budget *budget);

#endif
