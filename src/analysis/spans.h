/* What happened on the queues, in time: for timelines. It streams, and keeps little. */
#ifndef GPUNAMES_ANALYSIS_SPANS_H
#define GPUNAMES_ANALYSIS_SPANS_H

#include "model/recording.h"
#include "model/timing.h"

/* Each queue has one of each. The spans of a track nest. */
typedef enum Track {
    TRACK_GPU_LABELS,
    TRACK_GPU_SUBMISSIONS,
    TRACK_CPU_LABELS, /* queue labels, and those of a Direct3D immediate context */
    TRACK_CPU_SUBMISSIONS,
    TRACK_COUNT,
} Track;

typedef struct TrackWords {
    const char *key;
    const char *title;
} TrackWords;

extern const TrackWords track_words[TRACK_COUNT];

typedef struct Span {
    const Process *process;
    uint64_t queue;
    Track track;
    Bytes text;
    uint32_t color;
    size_t depth;
    uint32_t frame;
    uint64_t begin_ns, duration_ns;
    bool is_instant;
    bool is_automatic;
} Span;

typedef struct SpanTotals {
    uint64_t untimed_regions;
    ClockFit clock;
} SpanTotals;

/* A region comes after those inside it. Adds to the totals. */
void spans_scan(const Process *process, void (*visit)(void *context, const Span *span),
                void *context, SpanTotals *totals);

/* Where a scan starts. Zero is the start of history. */
typedef struct SpanStart {
    size_t latest_chunks;
    size_t skipped; /* So many of the first records in those are skipped. */
} SpanStart;

/* Returns a start after which at least this many spans are left. It goes through no labels. */
SpanStart spans_find_latest(const Process *process, size_t wanted);
void spans_scan_from(const Process *process, SpanStart start,
                     void (*visit)(void *context, const Span *span), void *context,
                     SpanTotals *totals);

/* Adds to the recording's notes what a timeline leaves out, and how exact it is. */
void span_totals_note(const SpanTotals *totals, Recording *recording);

/* The frame that ends at the present with this index; false if its start is not known. */
bool frame_span(const Process *process, size_t index, uint64_t *begin_ns, uint64_t *end_ns);

/* Appends its name, else its inferred name, else its type and handle. */
void queue_title(const Process *process, uint64_t queue, Text *text);

#endif
