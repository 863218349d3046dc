#include "track/frames/ends.h"
#include "capture/ring.h"
#include "os/clock.h"
#include "os/thread.h"

enum {
    REMEMBERED_ENDS = 32,
    MOST_HELD_BACK = 16,
    /* A program whose first ends all have one id does not number its frames. */
    FIRST_REPEATS = 3,
};

typedef struct RecentEnd {
    uint64_t id, place;
} RecentEnd;

typedef struct Moments {
    CaptureMoment items[MOST_HELD_BACK];
    uint32_t count;
} Moments;

typedef struct Source {
    RecentEnd recent[REMEMBERED_ENDS]; /* oldest first */
    uint32_t recent_count;
    uint64_t latest_id;
    bool ids_vary, ids_repeat;
    /* Ends that have not counted, but will if more like them follow. */
    Moments repeated, outranked;
} Source;

static struct FrameEnds {
    OsLock lock;
    CaptureFrameSource counting;
    uint64_t last_end, last_duration;
    Source sources[CAPTURE_FRAME_SOURCE_COUNT];
} ends;

void frame_ends_forget(void) {
    memset(&ends, 0, sizeof ends);
}

static void remember(Source *source, FrameEnd end) {
    if (source->recent_count == REMEMBERED_ENDS)
        memmove(source->recent, source->recent + 1, --source->recent_count * sizeof(RecentEnd));
    source->recent[source->recent_count++] = (RecentEnd){.id = end.id, .place = end.place};
}

static void forget_id(Source *source, uint64_t id) {
    uint32_t kept = 0;
    for (uint32_t i = 0; i < source->recent_count; i++)
        if (source->recent[i].id != id)
            source->recent[kept++] = source->recent[i];
    source->recent_count = kept;
}

/* Returns the frames that the end adds to its source's count: usually one, and none if that frame
 * has ended already. */
static Moments take_end(Source *source, FrameEnd end, CaptureMoment now) {
    bool has_ended = false;
    bool has_ended_here = false;
    for (uint32_t i = 0; i < source->recent_count; i++) {
        has_ended |= source->recent[i].id == end.id;
        has_ended_here |= source->recent[i].id == end.id && source->recent[i].place == end.place;
    }
    bool is_repeat = end.has_id && has_ended_here && end.id == source->latest_id;
    source->ids_vary |= source->recent_count && end.id != source->latest_id;
    if (has_ended_here)
        forget_id(source, end.id);
    remember(source, end);
    if (has_ended && !has_ended_here)
        return (Moments){0};

    /* The specification lets frames that do not overlap have one id. */
    source->latest_id = end.id;
    Moments *repeated = &source->repeated;
    repeated->count = is_repeat ? repeated->count : 0;
    repeated->items[repeated->count++] = now;
    if (is_repeat && !source->ids_repeat &&
        repeated->count < (source->ids_vary ? MOST_HELD_BACK : FIRST_REPEATS))
        return (Moments){0};
    source->ids_repeat |= is_repeat;
    Moments taken = *repeated;
    repeated->count = 0;
    return taken;
}

/* A source that was outranked counts again once the other has fallen silent, as in a menu that has
 * no markers. What the user has asked for with --frame-label is never overruled. */
static void hold_back_locked(CaptureFrameSource source, Moments *taken) {
    Moments *held = &ends.sources[source].outranked;
    for (uint32_t i = 0; i < taken->count && held->count < MOST_HELD_BACK; i++)
        held->items[held->count++] = taken->items[i];
    taken->count = 0;
    if (held->count < MOST_HELD_BACK || ends.counting == CAPTURE_FRAME_LABEL)
        return;
    /* The first may belong to the last frame that the other source ended. */
    for (uint32_t i = held->items[0].ticks - ends.last_end < ends.last_duration / 2;
         i < held->count; i++)
        taken->items[taken->count++] = held->items[i];
    ends.counting = source;
}

/* Leaves in `taken` the ends that count, with their frame numbers. */
static void count_locked(CaptureFrameSource source, Moments *taken) {
    uint32_t frames = capture_header->frames;
    if (source < ends.counting) {
        hold_back_locked(source, taken);
    } else if (source > ends.counting) {
        /* This frame may just have been ended by the source that has counted so far. */
        if (frames == 1 || taken->items[0].ticks - ends.last_end < ends.last_duration / 2)
            taken->count = 0;
        ends.counting = source;
    }
    for (CaptureFrameSource i = 0; source == ends.counting && i < CAPTURE_FRAME_SOURCE_COUNT; i++)
        ends.sources[i].outranked.count = 0;
    uint32_t count = 0;
    for (uint32_t i = 0; i < taken->count; i++) {
        CaptureMoment end = taken->items[i];
        if (end.ticks < ends.last_end)
            continue;
        ends.last_duration = ends.last_end ? end.ticks - ends.last_end : 0;
        ends.last_end = end.ticks;
        end.frame = frames + count;
        taken->items[count++] = end;
    }
    taken->count = count;
    atomic_add32(&capture_header->frames_by_source[source], count);
    atomic_set32(&capture_header->frames, frames + count);
}

void frame_ends_add(FrameEnd end, HistoryStream *stream, uint32_t thread) {
    os_lock(&ends.lock);
    CaptureMoment now = {.ticks = os_ticks(), .thread = thread};
    /* The clocks of two cores may differ by a little. */
    now.ticks = now.ticks > ends.last_end ? now.ticks : ends.last_end;
    Moments taken = take_end(&ends.sources[end.source], end, now);
    if (taken.count)
        count_locked(end.source, &taken);
    os_unlock(&ends.lock);
    for (uint32_t i = 0; stream && i < taken.count; i++) {
        ring_note_frame(taken.items[i]);
        history_write(stream, CAPTURE_RECORD_PRESENT, &taken.items[i], sizeof(CaptureMoment), NULL,
                      0);
    }
    if (taken.count)
        capture_note_time();
}

void frame_ends_forget_swapchain(uint64_t place) {
    os_lock(&ends.lock);
    Source *presents = &ends.sources[CAPTURE_FRAME_PRESENT];
    if (presents->recent_count && presents->recent[0].place == place)
        presents->recent_count = 0;
    os_unlock(&ends.lock);
}
