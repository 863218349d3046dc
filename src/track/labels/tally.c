#include "track/labels/tally.h"
#include "capture/space.h"
#include "track/labels/paths.h"
#include "track/labels/times.h"
#include "track/labels/words.h"

enum {
    LARGEST_KEPT_BLOCKS = 1 << 20,
    LARGEST_BATCH = 32, /* This is a power of two. */
};

/* The regions that are open at a block. A reader must nest labels in just the same way. */
typedef struct Tally {
    LabelStore *store;
    uint32_t depth, hidden_depth;
    /* The root comes first. A region whose path could not be pinned has NULL. */
    CaptureLabelPath *open[1 + CAPTURE_MAX_LABEL_DEPTH];
    uint64_t begins[CAPTURE_MAX_LABEL_DEPTH];
    const uint64_t *times, *times_end;
    LabelWords words;
} Tally;

/* The arrays are large, and are left as they are. */
static void tally_start(Tally *tally, LabelStore *store, CaptureLabelRoot root,
                        const CaptureQueueEvent *event) {
    tally->store = store;
    tally->depth = 0;
    tally->hidden_depth = event->hidden_depth;
    tally->open[0] = &store->roots[root];
    tally->times = tally->times_end = NULL;
    tally->words.count = tally->words.page = 0;
    if (store->packed.failed || store->packed.capacity > LARGEST_KEPT_BLOCKS)
        text_free(&store->packed);
    store->packed.length = 0;
}

static const CaptureBlock *block_after(const CaptureBlock *block) {
    return block + 1 + (capture_block_length(block) + 7) / 8;
}

static uint64_t take_time(Tally *tally) {
    return tally->times != tally->times_end ? *tally->times++ : CAPTURE_UNTIMED_NO_RESULT;
}

static OS_INLINE CaptureLabelPath *path_of(Tally *tally, const CaptureBlock *label,
                                           bool *is_exact) {
    CaptureLabelPath *parent = tally->open[tally->depth];
    *is_exact = false;
    if (!parent)
        return NULL;
    CaptureLabelPath *path =
        label_path_find(&tally->store->paths, parent->id, label + 1, capture_block_length(label));
    if (path) {
        *is_exact = true;
        return path;
    }
    bool is_placed_exactly;
    path = label_path_place(tally->store, tally->open, tally->depth, label, &is_placed_exactly);
    *is_exact = path && is_placed_exactly;
    return path;
}

static inline void count(CaptureLabelPath *path, const CaptureBlock *label, unsigned kind) {
    path->count++;
    if (kind == CAPTURE_BLOCK_LABEL_INSERT)
        path->inserts++;
    if (label->aux)
        path->last_color = label->aux;
}

static void push(Tally *tally, CaptureLabelPath *path, uint64_t begin) {
    tally->begins[tally->depth] = begin;
    tally->open[++tally->depth] = path;
}

static void take_open_label(Tally *tally, const CaptureBlock *label) {
    uint64_t begin = take_time(tally);
    bool is_exact;
    if (tally->depth < CAPTURE_MAX_LABEL_DEPTH)
        push(tally, path_of(tally, label, &is_exact), begin);
}

static OS_INLINE void take_end(Tally *tally, bool is_timing) {
    uint64_t end = is_timing ? take_time(tally) : 0;
    if (tally->hidden_depth) {
        tally->hidden_depth--;
    } else if (tally->depth) {
        tally->depth--;
        if (is_timing)
            label_path_add_time(tally->store, tally->open[tally->depth + 1],
                                tally->begins[tally->depth], end);
    }
}

/* Takes a begin or an insert, and returns the next block. An end that follows goes with a begin. */
static OS_INLINE const CaptureBlock *take_label(Tally *tally, const CaptureBlock *label,
                                                const CaptureBlock *last, bool is_timing) {
    LabelStore *store = tally->store;
    const CaptureBlock *next = block_after(label);
    unsigned kind = capture_block_kind(label);
    bool begins = kind == CAPTURE_BLOCK_LABEL_BEGIN;
    uint64_t time = is_timing ? take_time(tally) : 0;
    if (tally->hidden_depth || tally->depth == CAPTURE_MAX_LABEL_DEPTH) {
        tally->hidden_depth += begins;
        label_words_add_block(store, &tally->words, label);
        return next;
    }

    bool is_exact;
    CaptureLabelPath *path = path_of(tally, label, &is_exact);
    if (path && !is_timing)
        count(path, label, kind);
    if (is_exact && begins && next < last && capture_block_kind(next) == CAPTURE_BLOCK_LABEL_END) {
        label_words_add(store, &tally->words, CAPTURE_WORD_REGION, path, label->aux);
        if (is_timing)
            label_path_add_time(store, path, time, take_time(tally));
        return next + 1;
    }

    if (is_exact)
        label_words_add(store, &tally->words, begins ? CAPTURE_WORD_BEGIN : CAPTURE_WORD_INSERT,
                        path, label->aux);
    else
        label_words_add_block(store, &tally->words, label);
    if (begins)
        push(tally, path, time);
    return next;
}

typedef struct PlainRegion {
    const CaptureBlock *begin;
    uint32_t hash;
} PlainRegion;

/* Lists up to `most` regions in a row that have nothing in them, and returns how many. Their places
 * in the map are prefetched, so that the cache misses overlap. */
static OS_INLINE size_t list_plain_regions(const RecordMap *paths, uint32_t parent,
                                           const CaptureBlock *label, const CaptureBlock *last,
                                           PlainRegion *regions, size_t most) {
    size_t listed = 0;
    while (listed < most && label < last &&
           capture_block_kind(label) == CAPTURE_BLOCK_LABEL_BEGIN) {
        const CaptureBlock *end = block_after(label);
        if (end == last || capture_block_kind(end) != CAPTURE_BLOCK_LABEL_END)
            break;
        uint32_t hash = label_path_hash(parent, label + 1, capture_block_length(label));
        OS_PREFETCH(record_map_home(paths, hash));
        regions[listed++] = (PlainRegion){.begin = label, .hash = hash};
        label = end + 1;
    }
    for (size_t i = 0; i < listed; i++) {
        uintptr_t path = (uintptr_t)record_entry_content(*record_map_home(paths, regions[i].hash));
        OS_PREFETCH(path);
        OS_PREFETCH(path + sizeof(CaptureLabelPath) + 16);
    }
    return listed;
}

/* Most labels are a known region with nothing in it. This counts a row of those, and returns the
 * first block that is anything else. Batches start small, since the next label may be unknown. */
static OS_NOINLINE const CaptureBlock *count_plain_regions(Tally *tally, const CaptureBlock *label,
                                                           const CaptureBlock *last) {
    const CaptureLabelPath *outer = tally->open[tally->depth];
    const RecordMap paths = tally->store->paths;
    if (!outer || !paths.entries || tally->hidden_depth || tally->depth == CAPTURE_MAX_LABEL_DEPTH)
        return label;
    const uint32_t parent = outer->id;
    PlainRegion regions[LARGEST_BATCH];
    for (size_t most = 1;; most += most < LARGEST_BATCH ? most : 0) {
        size_t listed = list_plain_regions(&paths, parent, label, last, regions, most);
        for (size_t i = 0; i < listed; i++) {
            label = regions[i].begin;
            CaptureLabelPath *path = label_path_find_hashed(&paths, regions[i].hash, parent,
                                                            label + 1, capture_block_length(label));
            if (!path)
                return label;
            count(path, label, CAPTURE_BLOCK_LABEL_BEGIN);
            label_words_add(tally->store, &tally->words, CAPTURE_WORD_REGION, path, label->aux);
        }
        if (listed)
            label = block_after(label) + 1;
        if (listed < most)
            return label;
    }
}

/* Takes blocks up to the last, or to one whose labels are elsewhere. Returns where it stopped. */
static OS_INLINE const CaptureBlock *take_blocks(Tally *tally, const CaptureBlock *block,
                                                 const CaptureBlock *last, bool is_timing) {
    while (block < last && capture_block_kind(block) != LABEL_BLOCK_ELSEWHERE) {
        unsigned kind = capture_block_kind(block);
        if (kind == CAPTURE_BLOCK_LABEL_BEGIN || kind == CAPTURE_BLOCK_LABEL_INSERT) {
            block = take_label(tally, block, last, is_timing);
            if (!is_timing)
                block = count_plain_regions(tally, block, last);
            continue;
        }
        if (kind == CAPTURE_BLOCK_LABEL_END) {
            take_end(tally, is_timing);
            label_words_add_end(tally->store, &tally->words, block);
        } else {
            if (kind == CAPTURE_BLOCK_OPEN_COMMAND_LABEL)
                take_open_label(tally, block);
            label_words_add_block(tally->store, &tally->words, block);
        }
        block = block_after(block);
    }
    return block;
}

static const CaptureBlock *end_of(const Text *blocks) {
    return (const void *)(blocks->bytes + blocks->length);
}

static OS_INLINE const Text *take_submission(Tally *tally, const Text *blocks, bool is_timing) {
    if (!blocks->length)
        return blocks;
    const CaptureBlock *block = (const void *)blocks->bytes;
    while ((block = take_blocks(tally, block, end_of(blocks), is_timing)) < end_of(blocks)) {
        const Text *more;
        memcpy(&more, block + 1, sizeof(const Text *));
        take_blocks(tally, (const void *)more->bytes, end_of(more), is_timing);
        block = block_after(block);
    }
    label_words_flush(tally->store, &tally->words);
    return tally->store->packed.failed ? blocks : &tally->store->packed;
}

const Text *labels_count_submission(LabelStore *store, const CaptureQueueEvent *event,
                                    const Text *blocks) {
    CaptureLabelPath *submissions = label_path_of_submissions(store);
    if (submissions)
        submissions->count++;
    Tally tally;
    tally_start(&tally, store, CAPTURE_ROOT_COMMANDS, event);
    const Text *packed = take_submission(&tally, blocks, false);
    return event->flags & CAPTURE_EVENT_IMMEDIATE ? blocks : packed;
}

const Text *labels_time_submission(LabelStore *store, const CaptureQueueEvent *event,
                                   const Text *blocks, const CaptureTiming *timing,
                                   const uint64_t *times) {
    label_path_add_time(store, label_path_of_submissions(store), timing->begin, timing->end);
    queue_timer_add_submission(store, event->serial, timing);
    Tally tally;
    tally_start(&tally, store, CAPTURE_ROOT_COMMANDS, event);
    tally.times = times;
    tally.times_end = times + timing->count;
    return take_submission(&tally, blocks, true);
}

void labels_count_queue_label(LabelStore *store, const CaptureQueueEvent *event,
                              const Text *blocks) {
    Tally tally;
    tally_start(&tally, store, CAPTURE_ROOT_QUEUE, event);
    QueueLabelEvent timed = {.serial = event->serial};
    for (size_t at = 0; at < blocks->length;) {
        const CaptureBlock *block = (const void *)(blocks->bytes + at);
        unsigned kind = capture_block_kind(block);
        at += capture_block_size(capture_block_length(block));
        if (kind == CAPTURE_BLOCK_OPEN_QUEUE_LABEL) {
            take_open_label(&tally, block);
        } else if (!tally.hidden_depth && kind == CAPTURE_BLOCK_LABEL_END && tally.depth) {
            timed.kind = (uint16_t)kind;
            timed.depth = (uint16_t)(tally.depth - 1);
            timed.path = tally.open[tally.depth];
        } else if (!tally.hidden_depth && kind != CAPTURE_BLOCK_LABEL_END &&
                   tally.depth < CAPTURE_MAX_LABEL_DEPTH) {
            bool is_exact;
            CaptureLabelPath *path = path_of(&tally, block, &is_exact);
            if (path)
                count(path, block, kind);
            timed.kind = (uint16_t)kind;
            timed.depth = (uint16_t)tally.depth;
        }
    }
    if (atomic_get32(&capture_header->options) & CAPTURE_OPTION_GPU_TIME)
        queue_timer_add_label(store, timed);
}
