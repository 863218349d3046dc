#include "capture/overlap.h"
#include "capture/resolution.h"

enum {
    MOST_SEQUENCES = 64
};

/* A stretch is a row of objects of which the first was made after all earlier ones had gone. */
typedef struct OverlapSequence {
    CaptureMoment latest_end;
    uint64_t stretch_start; /* The objects before the stretch had gone by these ticks. */
    CaptureAmount in_stretch, in_interval, most;
} Sequence;

static inline CaptureAmount sum(CaptureAmount a, CaptureAmount b) {
    return (CaptureAmount){.count = a.count + b.count, .bytes = a.bytes + b.bytes};
}

/* Takes the sequence that ended latest before `end`, which makes the fewest sequences. */
static inline Sequence *find_sequence(Overlap *overlap, const CaptureMoment *end) {
    Sequence *best = NULL;
    for (size_t i = 0; i < overlap->sequences.count; i++) {
        Sequence *each = &overlap->sequences.items[i];
        if (each->latest_end.ticks <= end->ticks && each->latest_end.frame <= end->frame &&
            (!best || each->latest_end.ticks > best->latest_end.ticks))
            best = each;
    }
    if (best || overlap->sequences.count == MOST_SEQUENCES ||
        !LIST_APPEND(overlap->sequences, (Sequence){0}))
        return best;
    return &overlap->sequences.items[overlap->sequences.count - 1];
}

void overlap_add(Overlap *overlap, CaptureResolution resolution, uint64_t start_ticks,
                 const CaptureMoment *end, uint64_t bytes) {
    CaptureAmount amount = {.count = 1, .bytes = bytes};
    Sequence *sequence = find_sequence(overlap, end);
    if (!sequence) {
        overlap->extra = sum(overlap->extra, amount);
        return;
    }
    bool is_same_interval =
        resolution_interval(resolution, sequence->latest_end.ticks, sequence->latest_end.frame) ==
        resolution_interval(resolution, end->ticks, end->frame);
    if (!is_same_interval)
        sequence->in_interval = (CaptureAmount){0};
    if (!is_same_interval || start_ticks > sequence->latest_end.ticks) {
        sequence->stretch_start = sequence->latest_end.ticks;
        sequence->in_stretch = (CaptureAmount){0};
    }
    sequence->in_stretch = sum(sequence->in_stretch, amount);
    if (start_ticks <= sequence->stretch_start)
        sequence->in_interval = sum(sequence->in_interval, amount);
    sequence->in_interval = amount_larger(sequence->in_interval, sequence->in_stretch);
    sequence->most = amount_larger(sequence->most, sequence->in_interval);
    sequence->latest_end = *end;
}

/* What was destroyed in the second half of an interval adds to the first half's only if it was
 * alive between the two. */
void overlap_widen(Overlap *overlap, CaptureAmount most_alive) {
    CaptureAmount bound = overlap_bound(overlap);
    overlap->extra.count += bound.count < most_alive.count ? bound.count : most_alive.count;
    overlap->extra.bytes += bound.bytes < most_alive.bytes ? bound.bytes : most_alive.bytes;
    for (size_t i = 0; i < overlap->sequences.count; i++)
        overlap->sequences.items[i].in_interval = overlap->sequences.items[i].most;
}

CaptureAmount overlap_bound(const Overlap *overlap) {
    CaptureAmount bound = overlap->extra;
    for (size_t i = 0; i < overlap->sequences.count; i++)
        bound = sum(bound, overlap->sequences.items[i].most);
    return bound;
}
