#include "analysis/frames/slow_frames.h"

static uint64_t worst_ns(const FrameTimes *times) {
    return times && times->slow.count ? frame_times_at(times, times->slow.items[0]).duration_ns : 0;
}

static void discard(FrameTimes *times) {
    if (times)
        frame_times_free(times);
    free(times);
}

void slow_frames_find(SlowFrames *slow, const Recording *recording) {
    *slow = (SlowFrames){0};
    for (size_t i = 0; i < recording->processes.count; i++) {
        FrameTimes *times = must_allocate(1, sizeof *times);
        frame_times_make(times, recording->processes.items[i]);
        slow->count += times->slow.count;
        bool is_worse = worst_ns(times) > worst_ns(slow->times);
        discard(is_worse ? slow->times : times);
        slow->times = is_worse ? times : slow->times;
    }
    if (!slow->times)
        return;
    slow->explainer = must_allocate(1, sizeof *slow->explainer);
    frame_explainer_init(slow->explainer, slow->times,
                         &(FrameIndexes){.items = slow->times->slow.items, .count = 1});
    slow->worst = frame_explain(slow->explainer, slow->times->slow.items[0]);
}

void slow_frames_free(SlowFrames *slow) {
    if (slow->explainer)
        frame_explainer_free(slow->explainer);
    free(slow->explainer);
    discard(slow->times);
}
