#include "analysis/growth/run_steps.h"
#include "model/summary.h"

typedef LIST_OF(uint64_t) TickList;

static const uint64_t shortest_run_ns = 1000000000;

static bool note_submission(void *ticks, CaptureRecordKind kind, Bytes content) {
    CaptureQueueEvent event;
    if (kind == CAPTURE_RECORD_SUBMIT && bytes_take(&content, &event, sizeof event))
        *LIST_PUSH(*(TickList *)ticks) = event.at.ticks;
    return true;
}

static void spread_evenly(RunSteps *steps, uint64_t first, uint64_t last) {
    for (size_t i = 0; i < TREND_SAMPLES; i++)
        steps->ticks[i] = last - (last - first) / TREND_STEPS * (TREND_STEPS - i);
}

/* The capture of format 1 knows nothing of objects before its horizon. */
static uint64_t first_known_ticks(const Process *process) {
    return process->header.version == 1 && process->header.horizon_ticks
               ? process->header.horizon_ticks
               : process->header.start.ticks;
}

/* Inside one of a summary's intervals, an object may seem to be missing for a frame, which would
 * hide all growth before it. So this goes back to the end of the interval before, if that is near.
 */
static size_t exact_frame_before(const Process *process, size_t index, size_t most_back) {
    const CaptureMoment *end = &process->presents.items[index];
    uint64_t interval = summary_interval_at(process, end->ticks, end->frame).frames;
    uint64_t back = interval > 1 ? ((uint64_t)end->frame + 1) % interval : 0;
    return back <= most_back && back <= index ? index - (size_t)back : index;
}

static bool choose_frames(const Process *process, RunSteps *steps) {
    size_t first = 0;
    while (first < process->presents.count &&
           process->presents.items[first].ticks < first_known_ticks(process))
        first++;
    if (process->presents.count - first < RUN_FEWEST_STEPS)
        return false;
    for (size_t i = 0; i < TREND_SAMPLES; i++) {
        size_t span = process->presents.count - 1 - first;
        size_t index =
            exact_frame_before(process, first + span * i / TREND_STEPS, span / TREND_STEPS);
        const CaptureMoment *end = &process->presents.items[index];
        steps->ticks[i] = end->ticks;
        steps->frames[i] = end->frame;
    }
    return true;
}

bool run_steps_choose(const Process *process, RunSteps *steps) {
    *steps = (RunSteps){0};
    if (choose_frames(process, steps))
        return true;
    TickList submissions = {0};
    process_scan_kinds(process, 1U << CAPTURE_HISTORY_QUEUES, note_submission, &submissions);
    LIST_SORT(submissions, compare_numbers);
    uint64_t first = first_known_ticks(process);
    uint64_t last = submissions.count ? submissions.items[submissions.count - 1] : first;
    bool has_steps = submissions.count >= RUN_FEWEST_STEPS;
    if (has_steps && !process_horizon(process, CAPTURE_HISTORY_QUEUES)) {
        for (size_t i = 0; i < TREND_SAMPLES; i++)
            steps->ticks[i] = submissions.items[(submissions.count - 1) * i / TREND_STEPS];
    } else {
        for (size_t i = 0; !has_steps && i < process->objects.count; i++)
            if (process->objects.items[i].facts.created.ticks > last)
                last = process->objects.items[i].facts.created.ticks;
        has_steps |= process_ns(process, last) - process_ns(process, first) >= shortest_run_ns;
        spread_evenly(steps, first, last > first ? last : first);
    }
    free(submissions.items);
    return has_steps;
}
