#include "model/object_index.h"

size_t object_index_find(const ObjectIndex *index, uint64_t id) {
    size_t run = id_map_find(&index->run_index, id / IDS_PER_RUN);
    return run == NOT_FOUND ? NOT_FOUND
                            : (size_t)index->runs.items[run].places[id % IDS_PER_RUN] - 1;
}

size_t object_index_add(ObjectIndex *index, uint64_t id, size_t place) {
    if (place >= UINT32_MAX)
        out_of_memory();
    if (index->last_key != id / IDS_PER_RUN + 1) {
        index->last_key = id / IDS_PER_RUN + 1;
        index->last_run = id_map_add(&index->run_index, id / IDS_PER_RUN, index->runs.count);
        if (index->last_run == index->runs.count)
            *LIST_PUSH(index->runs) = (IdRun){0};
    }
    uint32_t *known = &index->runs.items[index->last_run].places[id % IDS_PER_RUN];
    if (!*known)
        *known = (uint32_t)place + 1;
    return *known - 1;
}

void object_index_free(ObjectIndex *index) {
    id_map_free(&index->run_index);
    free(index->runs.items);
    *index = (ObjectIndex){0};
}
