/* Works out the state of each label from how far its submission is known to have come. */
#include "analysis/crash.h"

/* A region that has started counts as running, until state_at_end() judges its end. */
static WorkState state_at_begin(const CaptureSubmissionProgress *progress, uint64_t position) {
    return position <= progress->started_to       ? WORK_RUNNING
           : position >= progress->unstarted_from ? WORK_NOT_STARTED
                                                  : WORK_UNKNOWN;
}

static WorkState state_at_end(WorkState so_far, const CaptureSubmissionProgress *progress,
                              uint64_t position) {
    if (position <= progress->finished_to)
        return WORK_FINISHED;
    return so_far == WORK_RUNNING && position < progress->unfinished_from ? WORK_UNKNOWN : so_far;
}

static WorkState state_of_batch(const CaptureSubmissionProgress *progress) {
    return progress->finished_to == UINT32_MAX ? WORK_FINISHED : state_at_begin(progress, 1);
}

typedef struct Judge {
    Crash *crash;
    LabelWalk walk;
    size_t open[CAPTURE_MAX_LABEL_DEPTH]; /* the open regions, as indices of labels */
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
            begin->state = state_at_end(begin->state, &work->progress, position);
            continue;
        }
        WorkLabel label = {
            .step = step, .state = state_at_begin(&work->progress, position), .origin = NOT_FOUND};
        if (step.kind == STEP_INSERT)
            label.state = state_at_end(label.state, &work->progress, position);
        else if (step.kind == STEP_OPEN && step.depth < judge->depth)
            label.origin = judge->open[step.depth];
        else
            judge->open[step.depth] = crash->labels.count;
        /* A region that is already open was begun by a submission that has finished. If that one is
         * in the report too, the region takes its state from there at the end. */
        if (step.kind == STEP_OPEN)
            label.state = crash->source == CRASH_WAS_NOT_FOLLOWED ? WORK_UNKNOWN : WORK_RUNNING;
        *LIST_PUSH(crash->labels) = label;
    }
    judge->depth = judge->walk.depth;
}

void crash_judge_work(Crash *crash) {
    Judge *judge = must_allocate(1, sizeof *judge);
    judge->crash = crash;
    label_walk_init(&judge->walk, crash->process);
    for (size_t i = 0; i < crash->work.count; i++) {
        Work *work = &crash->work.items[i];
        if (i > 0 && work[-1].event.queue != work->event.queue)
            judge->depth = 0;
        work->state = state_of_batch(&work->progress);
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
