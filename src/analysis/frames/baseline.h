/* What the calls and regions of a frame usually take: their medians over some frames nearby that
 * were not slow. One that most of those frames lack usually takes no time. */
#ifndef GPUNAMES_ANALYSIS_FRAMES_BASELINE_H
#define GPUNAMES_ANALYSIS_FRAMES_BASELINE_H

#include "analysis/frames/frame_parts.h"

enum {
    BASELINE_SAMPLES = 15
};

typedef struct BaselineEntry {
    uint64_t key;
    uint64_t samples[BASELINE_SAMPLES];
    uint64_t median;
} BaselineEntry;

/* Zero is empty. Neighbouring frames share one, so going through frames in order is cheap. */
typedef struct Baseline {
    size_t stretch; /* The stretch of frames that it holds for, counted from 1. */
    IdMap index;
    LIST_OF(BaselineEntry) entries;
    uint64_t blocked_ns; /* The usual time in calls, on the thread that ends the frames. */
    bool has_regions;    /* Some of its frames have GPU times. */
} Baseline;

/* Asks for the parts that the frame's baseline needs. */
void baseline_want(FrameParts *parts, size_t index, unsigned wants);
/* Makes it the frame's baseline. */
void baseline_move(Baseline *baseline, const FrameParts *parts, size_t index);
void baseline_free(Baseline *baseline);

/* Calls of one site have one role, kind and stack. Sites sort in that order. */
static inline uint64_t call_site_key(const CallPart *part) {
    return (uint64_t)part->role << 40 | (uint64_t)part->kind << 32 | part->stack;
}

uint64_t baseline_of_site(const Baseline *baseline, const CallPart *part);
uint64_t baseline_of_path(const Baseline *baseline, uint32_t path);

#endif
