/* From how far a batch is known to have come to the state of each of its labels. */
#include "analysis/crash.h"

/* While a region is open, its state says only whether it has started: running if so. */
static WorkState state_at_begin(const CaptureFlight *flight, uint64_t position) {
    return position <= flight->started_to       ? WORK_RUNNING
           : position >= flight->unstarted_from ? WORK_NOT_STARTED
                                                : WORK_UNKNOWN;
}

static WorkState state_at_end(WorkState so_far, const CaptureFlight *flight, uint64_t position) {
    if (position <= flight->finished_to)
        return WORK_FINISHED;
    return so_far == WORK_RUNNING && position < flight->unfinished_from ? WORK_UNKNOWN : so_far;
}

static WorkState state_of_batch(const CaptureFlight *flight) {
    return flight->finished_to == UINT32_MAX ? WORK_FINISHED : state_at_begin(flight, 1);
}

typedef struct Judge {
    Crash *crash;
    LabelWalk walk;
    size_t open[CAPTURE_MAX_LABEL_DEPTH]; /* indices of labels, kept from batch to batch */
    size_t depth;
} Judge;

static void judge_labels(Judge *judge, const Work *work) {
    Crash *crash = judge->crash;
    size_t open_count = 0;
    for (LabelStep step; label_walk_next(&judge->walk, &step);) {
        open_count += step.kind == STEP_OPEN;
        uint64_t position = 2 * (step.ordinal - open_count) + 2;
        if (step.kind == STEP_END) {
            WorkLabel *begin = &crash->labels.items[judge->open[step.depth]];
            begin->state = state_at_end(begin->state, &work->flight, position);
            continue;
        }
        WorkLabel label = {step, state_at_begin(&work->flight, position), NOT_FOUND};
        if (step.kind == STEP_INSERT)
            label.state = state_at_end(label.state, &work->flight, position);
        else if (step.kind == STEP_OPEN && step.depth < judge->depth)
            label.origin = judge->open[step.depth];
        else
            judge->open[step.depth] = crash->labels.count;
        /* The batch that began it has finished. */
        if (step.kind == STEP_OPEN)
            label.state = crash->source == CRASH_WAS_NOT_FOLLOWED ? WORK_UNKNOWN : WORK_RUNNING;
        *LIST_PUSH(crash->labels) = label;
    }
    judge->depth = judge->walk.depth;
}

void crash_judge_work(Crash *crash) {
    Judge *judge = must_allocate(1, sizeof *judge);
    judge->crash = crash;
    for (size_t i = 0; i < crash->work.count; i++) {
        Work *work = &crash->work.items[i];
        if (i > 0 && work[-1].event.queue != work->event.queue)
            judge->depth = 0;
        work->state = state_of_batch(&work->flight);
        work->first_label = crash->labels.count;
        if (label_walk_start(&judge->walk, CAPTURE_RECORD_SUBMIT, work->record))
            judge_labels(judge, work);
        work->end_label = crash->labels.count;
    }
    for (size_t i = 0; i < crash->labels.count; i++)
        if (crash->labels.items[i].origin != NOT_FOUND)
            crash->labels.items[i].state = crash->labels.items[crash->labels.items[i].origin].state;
    free(judge);
}
