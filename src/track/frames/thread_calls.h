/* What a thread keeps between its blocking calls. Zero is ready to use. */
#ifndef GPUNAMES_TRACK_FRAMES_THREAD_CALLS_H
#define GPUNAMES_TRACK_FRAMES_THREAD_CALLS_H

#include "capture/format_frames.h"

/* Short calls of one kind and frame that have no record yet. */
typedef struct ShortCalls {
    uint64_t ticks;
    uint32_t count, frame;
} ShortCalls;

typedef struct ThreadCalls {
    ShortCalls short_calls[CAPTURE_CALL_KIND_COUNT];
    /* The thread has submitted work in so many frames in a row, up to that frame. */
    uint32_t submitting_frames, submit_frame;
    uint64_t name_ticks; /* When `name` was read. */
    char name[CAPTURE_THREAD_NAME_SIZE];
} ThreadCalls;

/* Where another thread ends the frames, two submissions may fall into one and none into the next.
 */
static inline void thread_calls_note_submission(ThreadCalls *calls, uint32_t frame) {
    if (frame == calls->submit_frame)
        return;
    calls->submitting_frames = frame - calls->submit_frame <= 2 ? calls->submitting_frames + 1 : 0;
    calls->submit_frame = frame;
}

#endif
