#include "model/timing.h"
#include "base/units.h"
#include "capture/format_direct3d.h"

bool timing_start(Timing *timing, LabelWalk *walk, CaptureRecordKind kind, Bytes content) {
    if (kind != CAPTURE_RECORD_TIMING ||
        !bytes_take(&content, &timing->facts, sizeof timing->facts) ||
        timing->facts.count > content.size / sizeof(uint64_t))
        return false;
    size_t size = timing->facts.count * sizeof(uint64_t);
    timing->times = (Bytes){content.data, size};
    Bytes submission = {.data = content.data + size, .size = content.size - size};
    if (!label_walk_start(walk, CAPTURE_RECORD_SUBMIT, submission))
        return false;
    walk->most_packed = timing->facts.count;
    return true;
}

uint64_t timing_of(const Timing *timing, const LabelStep *step) {
    uint64_t time = CAPTURE_UNTIMED_NO_RESULT;
    if (step->ordinal < timing->facts.count)
        memcpy(&time, timing->times.data + step->ordinal * sizeof time, sizeof time);
    return time;
}

UntimedWords untimed_words(CaptureUntimed reason) {
    static const UntimedWords words[CAPTURE_UNTIMED_END] = {
        [CAPTURE_UNTIMED_NO_RESULT] = {"no_result", "no result"},
        [CAPTURE_UNTIMED_NO_TIMESTAMPS] = {"no_timestamps", "the queue has no timestamps"},
        [CAPTURE_UNTIMED_NO_QUERY] = {"no_slot", "no query slot was free"},
        [CAPTURE_UNTIMED_MULTIVIEW] = {"multiview", "in a multiview pass"},
        [CAPTURE_UNTIMED_SECONDARY_CONTENTS] = {"secondary_contents",
                                                "in a subpass of secondaries"},
        [CAPTURE_UNTIMED_SUSPENDED] = {"suspended", "where rendering may be suspended"},
        [CAPTURE_UNTIMED_SIMULTANEOUS] = {"simultaneous", "in simultaneous use"},
        [CAPTURE_UNTIMED_PROTECTED] = {"protected", "protected work"},
        [CAPTURE_UNTIMED_DEVICE_GROUP] = {"device_group", "on a device group"},
        [CAPTURE_UNTIMED_WRAPPED] = {"wrapped", "the queue's counter may have gone round"},
        [CAPTURE_UNTIMED_OVERWRITTEN] = {"overwritten", "run again before it was read"},
        [CAPTURE_UNTIMED_EMPTY] = {"empty", "no command buffer"},
        [CAPTURE_UNTIMED_DISCONTINUOUS] = {"discontinuous",
                                           "the queue's counter restarted or jumped"},
        [CAPTURE_UNTIMED_PER_TILE] = {"per_tile", "in per-tile execution"},
        [CAPTURE_UNTIMED_NESTED] = {"nested", "in a bundle or inside ExecuteCommandList"},
        [CAPTURE_UNTIMED_OTHER_THREAD] = {"other_thread",
                                          "labelled by a thread that may not use the context"},
    };
    return words[reason].key ? words[reason]
                             : (UntimedWords){"other", "for a reason of a newer gpunames"};
}

void clock_fit_add(ClockFit *fit, const Timing *timing) {
    if (!is_time(timing->facts.begin))
        return;
    fit->submissions++;
    fit->calibrated += timing->facts.is_calibrated != 0;
    if (timing->facts.error_ns > fit->worst_error_ns)
        fit->worst_error_ns = timing->facts.error_ns;
}

void clock_fit_describe(const ClockFit *fit, Text *text) {
    if (fit->submissions)
        text_printf(text,
                    "GPU times are placed on the CPU's clock to within %s (%s); durations do not "
                    "depend on that",
                    duration_text(fit->worst_error_ns).text,
                    fit->calibrated == fit->submissions ? "calibrated by the driver"
                                                        : "the driver cannot calibrate");
}
