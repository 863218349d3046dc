#include "analysis/objects/notable.h"
#include "model/object.h"

enum {
    LONG_LIVES_IN_A_RUN = 1000
};

typedef struct Ranked {
    uint64_t rank;
    Object *object;
} Ranked;

/* Keeps the highest ranks without sorting all that is offered. */
typedef struct Best {
    LIST_OF(Ranked) list;
    size_t most;
    bool is_full;
    uint64_t least_rank;
} Best;

static int compare_ranked(const void *left, const void *right) {
    const Ranked *a = left;
    const Ranked *b = right;
    return a->rank != b->rank ? COMPARE(b->rank, a->rank)
                              : COMPARE(object_capture_id(b->object), object_capture_id(a->object));
}

static void prune(Best *best) {
    if (best->list.count <= best->most)
        return;
    LIST_SORT(best->list, compare_ranked);
    best->list.count = best->most;
    best->least_rank = best->list.items[best->most - 1].rank;
    best->is_full = true;
}

static void offer(Best *best, Object *object, uint64_t rank) {
    if (best->is_full && rank <= best->least_rank)
        return;
    *LIST_PUSH(best->list) = (Ranked){.rank = rank, .object = object};
    if (best->list.count == 2 * best->most)
        prune(best);
}

static Life life_of(const Object *object, uint64_t long_ticks, uint64_t *rank) {
    const uint64_t top_bit = (uint64_t)1 << 63;
    const Process *process = object->process;
    uint64_t created = object->facts.created.ticks;
    if (object->state != STATE_DESTROYED) {
        *rank = (object->state == STATE_LIVE ? 0 : top_bit) | (object_size(object) & ~top_bit);
        return LIFE_REMAINING;
    }
    *rank = process_ns(process, object->ended.ticks);
    if (object->ended.ticks < created || object->ended.ticks - created < long_ticks)
        return LIFE_SHORT;
    *rank -= process_ns(process, created);
    return LIFE_LONG;
}

NotableObjects objects_find_notable(const Recording *recording, const size_t most[LIFE_COUNT]) {
    NotableObjects notable = {0};
    Best best[LIFE_COUNT];
    for (Life life = 0; life < LIFE_COUNT; life++)
        best[life] = (Best){.most = most[life]};
    /* Objects mostly lie in the order of their destruction, so going backwards refuses most. */
    for (size_t at = recording->processes.count; at-- > 0;) {
        const Process *process = recording->processes.items[at];
        uint64_t long_ticks =
            (process->last_ticks - process->header.start.ticks) / LONG_LIVES_IN_A_RUN;
        for (size_t i = process->objects.count; i-- > 0;) {
            uint64_t rank;
            Life life = life_of(&process->objects.items[i], long_ticks, &rank);
            notable.counts[life]++;
            offer(&best[life], &process->objects.items[i], rank);
        }
    }
    for (Life life = 0; life < LIFE_COUNT; life++) {
        prune(&best[life]);
        for (size_t i = 0; i < best[life].list.count; i++)
            *LIST_PUSH(notable.list) = best[life].list.items[i].object;
        free(best[life].list.items);
    }
    return notable;
}
