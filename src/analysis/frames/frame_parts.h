/* What went on in chosen frames: the calls that blocked, and the time of each region on the GPU.
 * This is the evidence from which frame_causes.h explains a frame. It points at the frame times. */
#ifndef GPUNAMES_ANALYSIS_FRAMES_FRAME_PARTS_H
#define GPUNAMES_ANALYSIS_FRAMES_FRAME_PARTS_H

#include "analysis/frames/frame_times.h"
#include "model/calls.h"

enum FrameWant {
    WANT_CALLS = 1 << 0,
    WANT_REGIONS = 1 << 1,
};

/* How the thread of a call stands to the frame. */
typedef enum ThreadRole {
    ROLE_ENDS_FRAME,
    ROLE_RENDERS, /* It submits work in every frame, and no frame ended during the call. */
    ROLE_BACKGROUND,
} ThreadRole;

/* The part of one call record that lies in one frame. */
typedef struct CallPart {
    uint64_t ns;
    uint64_t object;
    uint32_t next;         /* The frame's next part, counted from 1; or 0. */
    uint32_t name, thread; /* Indexes into `texts`. The number of a thread's text is its id. */
    uint32_t stack, call_count;
    uint16_t object_count, type, flags;
    uint8_t kind, role;
} CallPart;

/* All the regions of one path that were submitted in one frame. Numbers in a path are folded. */
typedef struct RegionPart {
    uint64_t ns;
    uint64_t begin_ns, end_ns; /* From the first to the last, on the CPU's clock. */
    uint32_t next;
    uint32_t path; /* An index into `paths`. */
} RegionPart;

/* The path of whole submissions, which is the parent of the outermost regions. */
enum {
    PATH_OF_SUBMISSIONS = 0
};

typedef struct FrameParts {
    const FrameTimes *times;
    /* These have an entry for each frame. The last three are NULL without GPU times. */
    uint8_t *wants;
    uint32_t *first_calls, *first_regions;
    uint64_t *gpu_ns; /* The time of all the submissions that it made. */
    bool *is_timed;   /* Some of them have a time. */
    LIST_OF(CallPart) calls;
    LIST_OF(RegionPart) regions;
    Interner texts; /* The number of a name is 1 if it is cut. */
    Interner paths; /* The number of a path is its parent's index. */
} FrameParts;

/* Set `wants` between these two. */
void frame_parts_init(FrameParts *parts, const FrameTimes *times);
void frame_parts_gather(FrameParts *parts);
void frame_parts_free(FrameParts *parts);

#endif
