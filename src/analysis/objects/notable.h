/* Chooses the objects that are worth listing, where there may be millions. */
#ifndef GPUNAMES_ANALYSIS_OBJECTS_NOTABLE_H
#define GPUNAMES_ANALYSIS_OBJECTS_NOTABLE_H

#include "model/recording.h"

typedef enum Life {
    LIFE_REMAINING, /* It was not destroyed. Leaks are chosen first, and then the largest. */
    LIFE_LONG,      /* It lived for a thousandth of the run. The longest lives are chosen. */
    LIFE_SHORT,     /* The last to be destroyed are chosen. */
    LIFE_COUNT,
} Life;

typedef struct NotableObjects {
    ObjectList list;           /* They are in no order. The caller frees the items. */
    size_t counts[LIFE_COUNT]; /* The recording has so many. */
} NotableObjects;

/* It takes at most `most[life]` of each, which must not be 0. */
NotableObjects objects_find_notable(const Recording *recording, const size_t most[LIFE_COUNT]);

#endif
