/* A series is the objects of one process, type, stack and name pattern. Growth and churn both start
 * from series. A zeroed SeriesKeys is valid, and the caller owns it. */
#ifndef GPUNAMES_ANALYSIS_GROWTH_OBJECT_SERIES_H
#define GPUNAMES_ANALYSIS_GROWTH_OBJECT_SERIES_H

#include "model/process.h"

typedef struct SeriesKeys {
    Interner keys;
    Text scratch;
    struct RecentSeries *recent;
} SeriesKeys;

/* Returns the index of the object's series. A new one gets the count of those before it. */
size_t series_add(SeriesKeys *series, const Object *object);
/* Returns NOT_FOUND if no object of that series was added. */
size_t series_find(SeriesKeys *series, const Object *object);
/* Returns the series "*" of the object's stack and type, or NOT_FOUND. Where a summary has given up
 * names, that has some objects of the stack's other series. */
size_t series_find_nameless(const SeriesKeys *series, const Object *object);
void series_keys_free(SeriesKeys *series);

/* Series are merged by their site and name pattern, or else by their stack, whatever their names.
 * Returns the index of the object's key of that sort, as series_add() does. */
size_t series_merge(SeriesKeys *merged, const Object *object, bool by_stack);

/* A copy of the object, which stands for so many among a group's callers. */
Object *series_member(const Object *object, uint64_t count, uint64_t bytes, Arena *arena);

#endif
