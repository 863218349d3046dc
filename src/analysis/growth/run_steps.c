#include "analysis/growth/run_steps.h"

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

static bool choose_frames(const Process *process, RunSteps *steps) {
    size_t first = 0;
    while (first < process->presents.count &&
           process->presents.items[first].ticks < first_known_ticks(process))
        first++;
    if (process->presents.count - first < RUN_FEWEST_STEPS)
        return false;
    for (size_t i = 0; i < TREND_SAMPLES; i++) {
        const CaptureMoment *end =
            &process->presents
                 .items[first + (process->presents.count - 1 - first) * i / TREND_STEPS];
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
