#include "track/labels/words.h"
#include "base/hash.h"
#include "track/blocks.h"

enum {
    FEWEST_RUN_WORDS = 16
};

/* Returns the pinned run of these words, which is made when they come for the second time. */
static const CaptureLabelRun *run_of(LabelStore *store, const LabelWords *words) {
    size_t size = words->count * sizeof *words->items;
    uint64_t hash = hash_bytes(words->items, size);
    uint32_t probes = 0;
    for (const CaptureLabelRun *run;
         (run = record_map_next(&store->runs, (uint32_t)(hash >> 32), &probes));)
        if (run->count == words->count && memcmp(run + 1, words->items, size) == 0)
            return run;

    uint32_t *recent = &store->recent_runs[(hash >> 48) % LABEL_RECENT_RUNS];
    bool is_repeat = *recent == (uint32_t)(hash >> 16);
    *recent = (uint32_t)(hash >> 16);
    CaptureLabelRun run = {.count = words->count};
    if (!is_repeat || !label_room_take(LABEL_ROOM_RUNS, sizeof run + size, LABEL_ROOM_FULL))
        return NULL;
    return label_record_pin(&store->runs, (uint32_t)(hash >> 32),
                            (LabelRecord){.kind = CAPTURE_RECORD_LABEL_RUN,
                                          .fixed = &run,
                                          .fixed_size = sizeof run,
                                          .id = &run.id,
                                          .rest = words->items,
                                          .rest_size = size});
}

void label_words_flush(LabelStore *store, LabelWords *words) {
    const CaptureLabelRun *run = words->count >= FEWEST_RUN_WORDS ? run_of(store, words) : NULL;
    if (run)
        blocks_add(&store->packed, CAPTURE_BLOCK_LABEL_RUN, run->id, "", 0);
    else if (words->count)
        blocks_add(&store->packed, CAPTURE_BLOCK_LABEL_WORDS, 0, words->items,
                   words->count * sizeof *words->items);
    words->count = words->page = 0;
}

void label_words_add_block(LabelStore *store, LabelWords *words, const CaptureBlock *block) {
    if (words->count)
        label_words_flush(store, words);
    size_t size = capture_block_size(capture_block_length(block));
    if (blocks_grow(&store->packed, size))
        text_append(&store->packed, block, size);
}
