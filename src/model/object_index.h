/* Maps an object's id to its place in a list. Each thread takes its ids in runs, so the places of
 * neighbouring ids lie together, and only a run has an entry in the hash map. That takes a tenth of
 * the memory of an IdMap. A zeroed index is empty. */
#ifndef GPUNAMES_MODEL_OBJECT_INDEX_H
#define GPUNAMES_MODEL_OBJECT_INDEX_H

#include "base/containers.h"

enum {
    IDS_PER_RUN = 16
};

typedef struct IdRun {
    uint32_t places[IDS_PER_RUN]; /* They count from 1. */
} IdRun;

typedef struct ObjectIndex {
    IdMap run_index;
    LIST_OF(IdRun) runs;
    uint64_t last_key; /* This is the run that was last added to, plus one. */
    size_t last_run;
} ObjectIndex;

/* These are as id_map_find() and id_map_add(). */
size_t object_index_find(const ObjectIndex *index, uint64_t id);
size_t object_index_add(ObjectIndex *index, uint64_t id, size_t place);
void object_index_free(ObjectIndex *index);

#endif
