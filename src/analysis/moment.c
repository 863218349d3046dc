#include "analysis/moment.h"
#include "analysis/memory.h"
#include "base/units.h"
#include "model/summary.h"

#define DIGITS "0123456789"

bool moment_parse(const char *text, Moment *moment) {
    *moment = (Moment){strcmp(text, "peak") == 0 ? MOMENT_PEAK : MOMENT_END};
    if (moment->kind == MOMENT_PEAK || strcmp(text, "end") == 0)
        return true;
    if (strncmp(text, "frame:", strlen("frame:")) == 0) {
        const char *number = text + strlen("frame:");
        *moment = (Moment){MOMENT_FRAME, strtoull(number, NULL, 10)};
        return *number && !number[strspn(number, DIGITS)];
    }
    char *unit;
    double amount = strtod(text, &unit);
    bool is_seconds = strcmp(unit, "s") == 0;
    if (unit == text || unit != text + strspn(text, DIGITS ".") || amount > 1e9 ||
        (!is_seconds && strcmp(unit, "ms") != 0))
        return false;
    *moment = (Moment){MOMENT_TIME, (uint64_t)(amount * (is_seconds ? 1e9 : 1e6))};
    return true;
}

static int compare_frame(const void *frame, const void *present) {
    return COMPARE(*(const uint64_t *)frame, ((const CaptureMoment *)present)->frame);
}

static uint64_t frame_end(const Process *process, uint64_t frame) {
    if (frame >= process->header.frames)
        return frame == process->header.frames ? TICKS_END : 0;
    const CaptureMoment *present =
        process->presents.count ? bsearch(&frame, process->presents.items, process->presents.count,
                                          sizeof *present, compare_frame)
                                : NULL;
    return present ? present->ticks : 0;
}

uint64_t moment_ticks(const Process *process, Moment moment) {
    switch (moment.kind) {
    case MOMENT_PEAK:
        return memory_peak_ticks(process);
    case MOMENT_FRAME:
        return frame_end(process, moment.value);
    case MOMENT_TIME:
        /* What a process left behind ended with it. */
        return moment.value > process_ns(process, process->last_ticks) && !process->is_running
                   ? 0
                   : process_ticks(process, moment.value);
    default:
        return TICKS_END;
    }
}

/* Format 1 has no summary of objects, and a frame has no moment once its time has been dropped. */
static uint64_t first_known_ticks(const Process *process, Moment moment, CaptureHistoryKind kind) {
    if (process->header.version == 1)
        return process->header.horizon_ticks;
    if (moment.kind == MOMENT_FRAME && !moment_ticks(process, moment))
        return process_horizon(process, CAPTURE_HISTORY_FRAMES);
    bool is_kept = kind == CAPTURE_HISTORY_OBJECTS ||
                   (moment.kind == MOMENT_FRAME && process_keeps_frame(process, moment.value));
    return is_kept ? 0 : process_horizon(process, kind);
}

const char *moment_check_history(Recording *recording, Moment moment, CaptureHistoryKind kind) {
    if (moment.kind != MOMENT_FRAME && moment.kind != MOMENT_TIME)
        return NULL;
    Arena *arena = &recording->arena;
    uint64_t last = 0;
    for (size_t i = 0; i < recording->processes.count; i++) {
        const Process *process = recording->processes.items[i];
        uint64_t end = moment.kind == MOMENT_FRAME ? process->header.frames
                                                   : process_ns(process, process->last_ticks);
        last = end > last ? end : last;
        uint64_t horizon = first_known_ticks(process, moment, kind);
        if (moment.value <= end && moment_ticks(process, moment) < horizon)
            return arena_printf(arena,
                                "history before %s (frame %u) was dropped; --max-size keeps more",
                                duration_text(process_ns(process, horizon)).text,
                                process_frame_at(process, horizon));
    }
    if (moment.value <= last)
        return NULL;
    if (moment.kind == MOMENT_FRAME)
        return arena_printf(arena, "the capture ends in frame %u", (unsigned)last);
    return arena_printf(arena, "the capture ends at %s; \"end\" shows what was left",
                        duration_text(last).text);
}

void moment_objects(Process *process, uint64_t ticks, ObjectList *list) {
    for (size_t i = 0; i < process->objects.count; i++)
        if (object_is_alive_at(&process->objects.items[i], ticks))
            *LIST_PUSH(*list) = &process->objects.items[i];
    summary_objects_at(process, ticks, list);
}

void moment_note_summary(Recording *recording, const Process *process, uint64_t ticks) {
    if (!process->summary.count || !ticks ||
        ticks >= process_horizon(process, CAPTURE_HISTORY_OBJECTS))
        return;
    Arena *arena = &recording->arena;
    SummaryInterval interval =
        summary_interval_at(process, ticks, process_frame_at(process, ticks));
    const char *exactness = "counts are exact there";
    if (interval.frames == 1)
        exactness = "some counts are those at the end of a frame";
    else if (interval.frames || interval.ns)
        exactness = arena_printf(arena, "some counts may be those of up to %s earlier",
                                 interval.frames ? counted(interval.frames, "frame").text
                                                 : duration_text(interval.ns).text);
    *LIST_PUSH(recording->notes) =
        arena_printf(arena, "what was alive at %s is read from that summary; %s",
                     duration_text(process_ns(process, ticks)).text, exactness);
}

uint32_t process_frame_at(const Process *process, uint64_t ticks) {
    size_t low = 0;
    for (size_t high = process->presents.count; low < high;) {
        size_t middle = low + (high - low) / 2;
        if (process->presents.items[middle].ticks < ticks)
            low = middle + 1;
        else
            high = middle;
    }
    return low < process->presents.count ? process->presents.items[low].frame
                                         : process->header.frames;
}
