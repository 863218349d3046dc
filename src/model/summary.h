/* Destroyed objects that a long run's capture knows only as groups: by type, name pattern and
 * stack, with their counts over time. All that is returned lives as long as the process. */
#ifndef GPUNAMES_MODEL_SUMMARY_H
#define GPUNAMES_MODEL_SUMMARY_H

#include "model/process.h"

/* Appends an object for each group that had members alive at that moment. It stands for them all:
 * see object_count(). */
void summary_objects_at(Process *process, uint64_t ticks, ObjectList *list);

/* Appends an object for each group, which stands for all its members. */
void summary_objects_ever(Process *process, ObjectList *list);

/* How coarse the summary is around a moment. Both are 0 if it is exact there. */
typedef struct SummaryInterval {
    uint64_t frames; /* Counts are true at the end of every so many frames. */
    uint64_t ns;     /* Before the first present, they are true after every so much time. */
} SummaryInterval;

SummaryInterval summary_interval_at(const Process *process, uint64_t ticks, uint32_t frame);

/* How many objects the summary stands for. */
uint64_t summary_object_count(const Process *process);

#endif
