#include "analysis/budgets/frame_time.h"
#include "analysis/frames/frame_causes.h"

enum {
    MOST_SAMPLES = 16
};

const char *frame_part_phrase(int part) {
    static const char *const phrases[FRAME_PART_COUNT] = {
        [CAPTURE_CALL_PIPELINE] = "compiling pipelines and shaders",
        [CAPTURE_CALL_ALLOCATION] = "allocating memory",
        [CAPTURE_CALL_WAIT] = "waiting for the GPU",
        [CAPTURE_CALL_ACQUIRE] = "acquiring images",
        [CAPTURE_CALL_PRESENT] = "presenting",
        [FRAME_PART_OWN] = "the program's own time",
    };
    return phrases[part];
}

static uint64_t value_of(const FrameStatistics *statistics, Statistic statistic) {
    const uint64_t values[STATISTIC_COUNT] = {
        [STATISTIC_MEDIAN] = statistics->median_ns, [STATISTIC_MEAN] = statistics->mean_ns,
        [STATISTIC_P95] = statistics->p95_ns,       [STATISTIC_P99] = statistics->p99_ns,
        [STATISTIC_WORST] = statistics->worst_ns,
    };
    return values[statistic];
}

/* The latest frames are taken, since history keeps their calls longest. */
void frame_time_explain(FrameTime *time) {
    const FrameTimes *times = time->times;
    if (!times)
        return;
    uint64_t value = time->measure.value;
    FrameIndexes chosen = {0};
    for (size_t i = times->count; i-- > 0 && chosen.count < MOST_SAMPLES;) {
        Frame frame = frame_times_at(times, i);
        if (frame.number && frame.duration_ns >= value - value / 10 &&
            frame.duration_ns <= value + value / 10)
            *LIST_PUSH(chosen) = i;
    }
    FrameExplainer explainer;
    frame_explainer_init(&explainer, times, &chosen);
    uint64_t known = 0;
    for (size_t i = 0; i < chosen.count; i++) {
        const FrameExplanation *explanation = frame_explain(&explainer, chosen.items[i]);
        if (!explanation->has_calls)
            continue;
        known++;
        for (int kind = 0; kind < CAPTURE_CALL_KIND_COUNT; kind++)
            time->parts[kind] += explanation->blocked_ns[kind];
        time->parts[FRAME_PART_OWN] += explanation->own_ns;
    }
    for (int part = 0; known && part < FRAME_PART_COUNT; part++)
        time->parts[part] /= known;
    frame_explainer_free(&explainer);
    free(chosen.items);
}

FrameTime frame_time_find(const Recording *recording, RunFrames *frames, Statistic statistic) {
    for (size_t i = frames->count; i < recording->processes.count; i++)
        frame_times_make(LIST_PUSH(*frames), recording->processes.items[i]);
    FrameTime highest = {.measure = {.problem = "the run has no frames; try --frame-label"}};
    bool has_dropped = false;
    for (size_t i = 0; i < frames->count; i++) {
        const FrameTimes *times = &frames->items[i];
        has_dropped |= times->count && times->process->presents.items[0].frame > 0;
        uint64_t value = value_of(&times->statistics, statistic);
        if (times->statistics.count && value >= highest.measure.value)
            highest = (FrameTime){.measure = measure_exact(value), .times = times};
    }
    if (has_dropped) {
        highest.measure.low = statistic == STATISTIC_WORST ? highest.measure.value : 0;
        highest.measure.high = UINT64_MAX;
        highest.measure.doubt = "history has dropped the first frames; raise --max-size";
    }
    return highest;
}

void run_frames_free(RunFrames *frames) {
    for (size_t i = 0; i < frames->count; i++)
        frame_times_free(&frames->items[i]);
    free(frames->items);
}
