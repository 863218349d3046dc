/* The GPU times of the label paths that a budget names. */
#ifndef GPUNAMES_ANALYSIS_BUDGETS_REGION_TIMES_H
#define GPUNAMES_ANALYSIS_BUDGETS_REGION_TIMES_H

#include "analysis/budgets/budget_file.h"
#include "analysis/budgets/measure.h"
#include "model/recording.h"

typedef struct RegionTime {
    const char *path; /* Its labels, with slashes between. */
    uint64_t key;     /* A hash of the path, and of whether it is a queue's. */
    size_t parent;    /* An index, or NOT_FOUND. */
    bool is_matched;
    Measure measure;
} RegionTime;

typedef struct RegionTimes {
    LIST_OF(RegionTime) list; /* Every region's path, matched or not. */
    IdMap index_of_key;
    const char *problem; /* Why none of them can be judged, or NULL. */
} RegionTimes;

/* Texts are in the arena. */
void region_times_make(RegionTimes *times, const Recording *recording, const Budget *budget,
                       Arena *arena);
void region_times_free(RegionTimes *times);
/* Returns the entry for the same path as one of another run's, or NULL. */
const RegionTime *region_times_find(const RegionTimes *times, const RegionTime *like);

#endif
