/* Decides which events end a frame, so that none is counted twice. docs/frames.md has the rules.
 * Hooks call tracker_end_frame(), which comes here. Any thread may call these. */
#ifndef GPUNAMES_TRACK_FRAMES_ENDS_H
#define GPUNAMES_TRACK_FRAMES_ENDS_H

#include "capture/history.h"

/* Something that the program did, and that may end a frame. */
typedef struct FrameEnd {
    CaptureFrameSource source;
    /* Any number that tells the swapchain or queue from others. Where one frame ends in several
     * places, it counts once. */
    uint64_t place;
    bool has_id;
    uint64_t id; /* The program's own number for the frame. */
} FrameEnd;

/* The stream is the calling thread's, and may be NULL. */
void frame_ends_add(FrameEnd end, HistoryStream *stream, uint32_t thread);
/* Call it when a swapchain is replaced or destroyed. Its successor is then no second window. */
void frame_ends_forget_swapchain(uint64_t place);
/* In the child of a fork. */
void frame_ends_forget(void);

#endif
