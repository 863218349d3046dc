#include "track/labels/times.h"
#include "capture/queue_regions.h"
#include "capture/space.h"

#include <stdlib.h>

enum {
    TOTALS_ROW = CAPTURE_BUCKET_ROWS,
    /* Past this, the submission that labels wait for is taken to have no result. */
    MOST_WAITING_LABELS = 1 << 18,
};

typedef struct QueueTimer {
    QueueRegion open[CAPTURE_MAX_LABEL_DEPTH];
    size_t depth;
    uint64_t serial; /* Events up to this one have been applied. */
    Text waiting;    /* QueueLabelEvent */
    size_t applied;  /* These bytes of `waiting` are done with. */
} QueueTimer;

/* Ids are below 2^24 and no two words have one hash, so the hash alone finds the record. */
static uint32_t row_hash(const CaptureLabelPath *path, unsigned row) {
    uint32_t hash = (path->id << 8 | row) * 0x9e3779b1U;
    return (hash ^ hash >> 16) * 0x85ebca6bU;
}

static void count_in_bucket(LabelStore *store, const CaptureLabelPath *path, unsigned bucket) {
    unsigned row = bucket / CAPTURE_BUCKETS_PER_ROW;
    uint32_t hash = row_hash(path, row);
    CaptureLabelBuckets *buckets = record_map_next(&store->times, hash, &(uint32_t){0});
    if (!buckets &&
        label_room_take(LABEL_ROOM_BUCKETS, sizeof *buckets,
                        row == CAPTURE_ROW_UNTIMED ? LABEL_ROOM_ALWAYS : LABEL_ROOM_FULL))
        buckets = label_record_pin(
            &store->times, hash,
            (LabelRecord){.kind = CAPTURE_RECORD_LABEL_BUCKETS,
                          .fixed = &(CaptureLabelBuckets){.path = path->id, .row = row},
                          .fixed_size = sizeof *buckets});
    if (buckets)
        buckets->counts[bucket % CAPTURE_BUCKETS_PER_ROW]++;
}

/* The room for the totals was taken with the path's. */
static void add_duration(LabelStore *store, const CaptureLabelPath *path, uint64_t ns) {
    uint32_t hash = row_hash(path, TOTALS_ROW);
    CaptureLabelTimes *times = record_map_next(&store->times, hash, &(uint32_t){0});
    if (!times)
        times = label_record_pin(
            &store->times, hash,
            (LabelRecord){.kind = CAPTURE_RECORD_LABEL_TIMES,
                          .fixed = &(CaptureLabelTimes){.path = path->id, .min = ns},
                          .fixed_size = sizeof *times});
    if (!times)
        return;

    times->min = ns < times->min ? ns : times->min;
    times->max = ns > times->max ? ns : times->max;
    times->total += ns;
    atomic_set64(&times->count, times->count + 1);
    /* A histogram of one duration says no more than its minimum does, and many paths come once. */
    if (times->count == 2)
        count_in_bucket(store, path, capture_bucket_of(times->total - ns));
    if (times->count >= 2)
        count_in_bucket(store, path, capture_bucket_of(ns));
}

void label_path_add_time(LabelStore *store, const CaptureLabelPath *path, uint64_t begin,
                         uint64_t end) {
    uint64_t ns;
    CaptureUntimed reason;
    if (path && time_between(begin, end, &ns, &reason))
        add_duration(store, path, ns);
    else if (path && reason != CAPTURE_UNTIMED_NO_RESULT)
        count_in_bucket(store, path, reason);
}

/* Serials that are skipped were submissions that got no times. */
static void advance(QueueTimer *timer, uint64_t serial) {
    if (serial != timer->serial + 1)
        queue_regions_add_work(timer->open, timer->depth, CAPTURE_UNTIMED_NO_RESULT,
                               CAPTURE_UNTIMED_NO_RESULT);
    timer->serial = serial;
}

static void apply_label(LabelStore *store, const QueueLabelEvent *event) {
    QueueTimer *timer = store->timer;
    QueueRegion *region = &timer->open[event->depth];
    advance(timer, event->serial);
    if (event->kind == CAPTURE_BLOCK_LABEL_BEGIN) {
        *region = queue_region_begun();
        timer->depth = event->depth + 1U;
    } else if (event->kind == CAPTURE_BLOCK_LABEL_END) {
        if (region->is_begun)
            label_path_add_time(store, event->path, region->begin, region->end);
        *region = (QueueRegion){0};
        timer->depth = event->depth;
    }
}

/* Applies the labels before the serial, and those that then wait for nothing. */
static void apply_labels(LabelStore *store, uint64_t before) {
    QueueTimer *timer = store->timer;
    Text *waiting = &timer->waiting;
    for (QueueLabelEvent event; timer->applied < waiting->length; timer->applied += sizeof event) {
        memcpy(&event, waiting->bytes + timer->applied, sizeof event);
        if (event.serial >= before && event.serial != timer->serial + 1)
            break;
        apply_label(store, &event);
    }
    if (timer->applied > waiting->length / 2) {
        waiting->length -= timer->applied;
        memmove(waiting->bytes, waiting->bytes + timer->applied, waiting->length);
        timer->applied = 0;
    }
}

static QueueTimer *timer_of(LabelStore *store) {
    if (!store->timer && !(store->timer = calloc(1, sizeof *store->timer)))
        capture_note_fault(CAPTURE_FAULT_OUT_OF_MEMORY);
    return store->timer;
}

void queue_timer_add_label(LabelStore *store, QueueLabelEvent event) {
    QueueTimer *timer = timer_of(store);
    if (!timer)
        return;
    text_append(&timer->waiting, &event, sizeof event);
    if (timer->waiting.failed)
        capture_note_fault(CAPTURE_FAULT_OUT_OF_MEMORY);
    bool is_full = timer->waiting.length - timer->applied > MOST_WAITING_LABELS * sizeof event;
    apply_labels(store, is_full ? event.serial - MOST_WAITING_LABELS / 2 : 0);
}

void queue_timer_add_submission(LabelStore *store, uint64_t serial, const CaptureTiming *timing) {
    QueueTimer *timer = timer_of(store);
    if (!timer || serial <= timer->serial)
        return;
    apply_labels(store, serial);
    advance(timer, serial);
    queue_regions_add_work(timer->open, timer->depth, timing->begin, timing->end);
    apply_labels(store, 0);
}

void queue_timer_finish(LabelStore *store) {
    if (!store->timer)
        return;
    apply_labels(store, UINT64_MAX);
    text_free(&store->timer->waiting);
    free(store->timer);
    store->timer = NULL;
}
