/* Something that took longer in a frame than it usually does. */
#ifndef GPUNAMES_ANALYSIS_FRAMES_CAUSE_H
#define GPUNAMES_ANALYSIS_FRAMES_CAUSE_H

#include "analysis/frames/frame_times.h"
#include "model/calls.h"

/* The kinds of cause are those of CaptureCallKind, and this one. */
enum {
    CAUSE_GPU = CAPTURE_CALL_KIND_COUNT
};

typedef struct Cause {
    unsigned kind;
    /* The name of the object or region, or the pattern of several. It is NULL if there is none, and
     * for the submissions as a whole. */
    const char *name;
    bool is_inferred;
    uint64_t ns, usual_ns;

    /* These are for calls. */
    const char *type; /* It is NULL if the objects differ in it. */
    uint64_t object;  /* This is 0 if there are several. */
    uint64_t call_count, object_count;
    uint64_t cache_hits, cache_misses; /* These count what the driver has told of. */
    bool has_timed_out;
    uint32_t stack; /* This is 0 if there are several. */
    uint32_t thread;
    const char *thread_name;

    /* These are for regions. */
    const Bytes *path;
    size_t depth;
    uint32_t submitted_frame;
} Cause;

typedef LIST_OF(Cause) CauseList;

static inline const char *cause_kind_word(unsigned kind) {
    return kind == CAUSE_GPU ? "gpu" : call_kind_words[kind];
}

static inline uint64_t cause_excess(const Cause *cause) {
    return excess_over(cause->ns, cause->usual_ns);
}

#endif
