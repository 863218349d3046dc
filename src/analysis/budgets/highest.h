/* The most objects, or the most memory, that a budget's fields match at any one moment. */
#ifndef GPUNAMES_ANALYSIS_BUDGETS_HIGHEST_H
#define GPUNAMES_ANALYSIS_BUDGETS_HIGHEST_H

#include "analysis/budgets/budget_file.h"
#include "analysis/budgets/measure.h"
#include "model/recording.h"

/* Memory is counted for resources or for allocations, since together they would count it twice. */
typedef enum Counted {
    COUNT_OBJECTS,
    COUNT_RESOURCE_BYTES,
    COUNT_ALLOCATED_BYTES,
} Counted;

typedef struct Highest {
    Measure measure;
    Counted counted;
    uint64_t at_ns;
} Highest;

/* The recording must have been opened with LOAD_OBJECTS. */
Highest highest_find(const Recording *recording, const Budget *budget);
/* The objects that matched at that moment. Free the list's items. */
ObjectList highest_objects(const Recording *recording, const Budget *budget,
                           const Highest *highest);

#endif
