#include "capture/ring.h"
#include "os/clock.h"
#include "os/thread.h"

#include <stdlib.h>

enum {
    /* Frame times are small and every moment is named by them, so this much is never dropped. */
    FRAME_TIMES_FLOOR = 1 << 20,
    /* The slowest frames may keep this share of the limit. */
    SLOW_FRAMES_DIVISOR = 4,
    /* A GPU time is written up to about this many frames after its submission. */
    TIMING_DELAY_FRAMES = 8,
};

typedef struct Entry {
    struct Entry *next;
    FullChunk full;
    CaptureMoment closed;
} Entry;

/* Oldest first. */
typedef struct EntryQueue {
    Entry *first, *last;
    uint64_t weight;
    size_t count;
} EntryQueue;

static struct Ring {
    OsLock lock;
    uint64_t limit;
    uint64_t sequence;
    uint64_t last_present_ticks;
    EntryQueue kinds[CAPTURE_HISTORY_KIND_COUNT];
    EntryQueue for_slow_frames;
    bool slow_frames_have_changed;
    EntryQueue unsummarized;
    EntryQueue free_chunks;
    EntryQueue spare_entries;
} ring;

void ring_start(uint64_t limit) {
    capture_header->history_limit = ring.limit = limit;
}

void ring_forget(void) {
    ring = (struct Ring){0};
}

void ring_lock(void) {
    os_lock(&ring.lock);
}

void ring_unlock(void) {
    os_unlock(&ring.lock);
}

static void push(EntryQueue *queue, Entry *entry) {
    entry->next = NULL;
    *(queue->first ? &queue->last->next : &queue->first) = entry;
    queue->last = entry;
    queue->weight += entry->full.weight;
    queue->count++;
}

static Entry *pop(EntryQueue *queue) {
    Entry *entry = queue->first;
    if (entry) {
        queue->first = entry->next;
        queue->weight -= entry->full.weight;
        queue->count--;
    }
    return entry;
}

/* Without memory for an entry the chunk stays in the file as it is, and is never used again. */
static Entry *make_entry_locked(FullChunk full) {
    Entry *entry = ring.spare_entries.first ? pop(&ring.spare_entries) : malloc(sizeof *entry);
    if (entry)
        *entry = (Entry){.full = full};
    return entry;
}

static CaptureRef take_from(EntryQueue *queue) {
    os_lock(&ring.lock);
    Entry *entry = pop(queue);
    CaptureRef chunk = entry ? entry->full.chunk : 0;
    if (entry)
        push(&ring.spare_entries, entry);
    os_unlock(&ring.lock);
    return chunk;
}

/* A dropped chunk can be read until it is used again, which is soon, and does no harm. */
static void drop_locked(Entry *entry) {
    CaptureHeader *header = capture_header;
    CaptureMoment *horizon = &header->horizons[entry->full.kind];
    if (entry->closed.ticks > horizon->ticks) {
        atomic_set32(&horizon->frame, entry->closed.frame);
        atomic_set64(&horizon->ticks, entry->closed.ticks);
    }
    if (entry->closed.ticks > header->horizon_ticks)
        atomic_set64(&header->horizon_ticks, entry->closed.ticks);
    atomic_add64(&header->dropped_bytes, entry->full.used);
    push(entry->full.kind == CAPTURE_HISTORY_OBJECTS ? &ring.unsummarized : &ring.free_chunks,
         entry);
}

static bool holds_frame(const Entry *entry, const CaptureSlowFrame *slow) {
    uint32_t delay = entry->full.kind == CAPTURE_HISTORY_TIMINGS ? TIMING_DELAY_FRAMES : 0;
    return slow->ticks && entry->full.kind != CAPTURE_HISTORY_FRAMES &&
           (uint64_t)slow->frame + delay >= entry->full.first_frame &&
           slow->frame <= entry->closed.frame;
}

/* Returns the quickest of the slow frames that the chunk holds, or NULL. */
static CaptureSlowFrame *slow_frame_in(const Entry *entry) {
    CaptureSlowFrame *found = NULL;
    for (size_t i = 0; i < CAPTURE_SLOW_FRAMES; i++) {
        CaptureSlowFrame *slow = &capture_header->slow_frames[i];
        if (holds_frame(entry, slow) && (!found || slow->ticks < found->ticks))
            found = slow;
    }
    return found;
}

static void drop_needless_slow_chunks_locked(void) {
    for (size_t left = ring.for_slow_frames.count; left > 0; left--) {
        Entry *entry = pop(&ring.for_slow_frames);
        if (slow_frame_in(entry))
            push(&ring.for_slow_frames, entry);
        else
            drop_locked(entry);
    }
    ring.slow_frames_have_changed = false;
}

/* Gives up the quickest of the slow frames until their chunks fit their share. */
static void limit_slow_chunks_locked(void) {
    if (ring.slow_frames_have_changed)
        drop_needless_slow_chunks_locked();
    while (ring.for_slow_frames.weight > ring.limit / SLOW_FRAMES_DIVISOR) {
        CaptureSlowFrame *quickest = NULL;
        for (const Entry *entry = ring.for_slow_frames.first; entry; entry = entry->next) {
            CaptureSlowFrame *slow = slow_frame_in(entry);
            if (slow && (!quickest || slow->ticks < quickest->ticks))
                quickest = slow;
        }
        if (quickest)
            atomic_set64(&quickest->ticks, 0);
        drop_needless_slow_chunks_locked();
    }
}

static uint64_t weight_of_kind(CaptureHistoryKind kind) {
    uint64_t floor = kind == CAPTURE_HISTORY_FRAMES ? FRAME_TIMES_FLOOR : 0;
    return ring.kinds[kind].weight > floor ? ring.kinds[kind].weight - floor : 0;
}

/* Returns whether the limit is passed, and the kind that holds most. */
static bool is_over_limit_locked(CaptureHistoryKind *largest) {
    uint64_t total = ring.for_slow_frames.weight;
    *largest = 0;
    for (CaptureHistoryKind kind = 0; kind < CAPTURE_HISTORY_KIND_COUNT; kind++) {
        total += weight_of_kind(kind);
        if (weight_of_kind(kind) > weight_of_kind(*largest))
            *largest = kind;
    }
    /* Without a file, more history would only cost the program memory. */
    if (total < ring.limit && atomic_get32(&capture_header->faults) & CAPTURE_FAULT_STOPPED)
        ring.limit = total;
    return total > ring.limit && weight_of_kind(*largest) > 0;
}

bool ring_add_locked(FullChunk full) {
    Entry *added = make_entry_locked(full);
    if (added) {
        added->closed =
            (CaptureMoment){.ticks = os_ticks(), .frame = atomic_get32(&capture_header->frames)};
        push(&ring.kinds[full.kind], added);
    }
    for (CaptureHistoryKind largest; is_over_limit_locked(&largest);) {
        Entry *oldest = pop(&ring.kinds[largest]);
        if (slow_frame_in(oldest))
            push(&ring.for_slow_frames, oldest);
        else
            drop_locked(oldest);
        limit_slow_chunks_locked();
    }
    return ring.unsummarized.count > 0;
}

CaptureRef ring_take_unsummarized(void) {
    return take_from(&ring.unsummarized);
}

CaptureRef ring_take_chunk(void) {
    CaptureRef chunk = take_from(&ring.free_chunks);
    return chunk ? chunk : capture_take_archive_chunk();
}

void ring_free_chunk(CaptureRef chunk) {
    os_lock(&ring.lock);
    Entry *entry = make_entry_locked((FullChunk){.chunk = chunk});
    if (entry)
        push(&ring.free_chunks, entry);
    os_unlock(&ring.lock);
}

uint64_t ring_next_sequence(void) {
    return atomic_add64(&ring.sequence, 1) + 1;
}

static bool is_frame_whole(uint32_t frame) {
    for (CaptureHistoryKind kind = 0; kind < CAPTURE_HISTORY_KIND_COUNT; kind++)
        if (capture_header->horizons[kind].ticks && capture_header->horizons[kind].frame >= frame)
            return false;
    return true;
}

void ring_note_frame(CaptureMoment end) {
    os_lock(&ring.lock);
    /* Frame 0 is the program's start, which is always slow and no stutter. */
    bool follows = ring.last_present_ticks && end.ticks > ring.last_present_ticks;
    uint64_t ticks = follows ? end.ticks - ring.last_present_ticks : 0;
    if (end.ticks > ring.last_present_ticks)
        ring.last_present_ticks = end.ticks;
    CaptureSlowFrame *quickest = capture_header->slow_frames;
    for (size_t i = 1; i < CAPTURE_SLOW_FRAMES; i++)
        if (capture_header->slow_frames[i].ticks < quickest->ticks)
            quickest = &capture_header->slow_frames[i];
    if (ticks > quickest->ticks && is_frame_whole(end.frame)) {
        atomic_set64(&quickest->ticks, 0);
        atomic_set32(&quickest->frame, end.frame);
        atomic_set64(&quickest->ticks, ticks);
        ring.slow_frames_have_changed = true;
    }
    os_unlock(&ring.lock);
}

const CaptureChunk *ring_chunk_before_locked(CaptureHistoryKind kind, uint64_t sequence) {
    const FullChunk *found = NULL;
    for (const Entry *entry = ring.kinds[kind].first; entry; entry = entry->next)
        if (entry->full.sequence < sequence && (!found || entry->full.sequence > found->sequence))
            found = &entry->full;
    return found ? capture_at(found->chunk) : NULL;
}
