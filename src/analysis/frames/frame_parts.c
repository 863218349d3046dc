#include "analysis/frames/frame_parts.h"
#include "base/pattern.h"
#include "model/timing.h"

enum {
    /* A background call is shown in no more frames than this. */
    MOST_FRAMES_OF_A_CALL = 64
};

void frame_parts_init(FrameParts *parts, const FrameTimes *times) {
    *parts = (FrameParts){.times = times,
                          .wants = must_allocate(times->count, sizeof *parts->wants),
                          .first_calls = must_allocate(times->count, sizeof *parts->first_calls)};
}

static ThreadRole role_of(const Call *call, const CaptureMoment *end, bool is_inside) {
    if (call->facts.end.thread == end->thread)
        return ROLE_ENDS_FRAME;
    return is_inside && call->facts.flags & CAPTURE_CALL_ON_RENDER_THREAD ? ROLE_RENDERS
                                                                          : ROLE_BACKGROUND;
}

static void add_call_part(FrameParts *parts, size_t index, const Call *call) {
    const Process *process = parts->times->process;
    const CaptureCall *facts = &call->facts;
    const CaptureMoment *end = &process->presents.items[index];
    uint64_t start = index ? end[-1].ticks : 0;
    uint64_t from = call_begin_ticks(call) > start ? call_begin_ticks(call) : start;
    uint64_t to = facts->end.ticks < end->ticks ? facts->end.ticks : end->ticks;
    ThreadRole role = role_of(call, end, from == call_begin_ticks(call) && to == facts->end.ticks);
    /* A background thread that waits is only idle. */
    if (to <= from || (role == ROLE_BACKGROUND && facts->kind > CAPTURE_CALL_ALLOCATION) ||
        parts->calls.count >= UINT32_MAX)
        return;
    *LIST_PUSH(parts->calls) = (CallPart){
        .ns = process_ns(process, to) - process_ns(process, from),
        .object = facts->object,
        .next = parts->first_calls[index],
        .name = (uint32_t)intern(&parts->texts, call->name_is_cut,
                                 call->name.size ? call->name.data : "", call->name.size),
        .thread = (uint32_t)intern(&parts->texts, facts->end.thread, facts->thread_name,
                                   strlen(facts->thread_name)),
        .stack = facts->stack,
        .call_count = facts->call_count,
        .object_count = facts->object_count,
        .type = facts->type,
        .flags = facts->flags,
        .kind = (uint8_t)facts->kind,
        .role = (uint8_t)role};
    parts->first_calls[index] = (uint32_t)parts->calls.count;
}

static void take_call(void *context, const Call *call) {
    FrameParts *parts = context;
    const FrameTimes *times = parts->times;
    size_t index = frame_times_index_of(times, call->facts.end);
    for (size_t taken = 0; taken < MOST_FRAMES_OF_A_CALL; taken++, index--) {
        if (index < times->count && parts->wants[index] & WANT_CALLS)
            add_call_part(parts, index, call);
        if (!index || times->process->presents.items[index - 1].ticks <= call_begin_ticks(call))
            return;
    }
}

typedef struct RegionScan {
    FrameParts *parts;
    LabelWalk walk;
    uint32_t open[CAPTURE_MAX_LABEL_DEPTH + 1]; /* Paths, from that of the submissions. */
    IdMap by_frame_and_path;
    Text pattern;
} RegionScan;

static void add_region(RegionScan *scan, size_t index, uint32_t path, const Timing *timing,
                       uint64_t begin, uint64_t end) {
    FrameParts *parts = scan->parts;
    uint64_t ns;
    CaptureUntimed reason;
    if (!time_between(begin, end, &ns, &reason) || parts->regions.count >= UINT32_MAX)
        return;
    uint64_t offset = parts->times->process->start_ns + (uint64_t)timing->facts.offset_ns;
    size_t at =
        id_map_add(&scan->by_frame_and_path, (uint64_t)index << 32 | path, parts->regions.count);
    if (at == parts->regions.count) {
        *LIST_PUSH(parts->regions) = (RegionPart){
            .begin_ns = begin + offset, .next = parts->first_regions[index], .path = path};
        parts->first_regions[index] = (uint32_t)parts->regions.count;
    }
    RegionPart *part = &parts->regions.items[at];
    part->ns += ns;
    part->begin_ns = begin + offset < part->begin_ns ? begin + offset : part->begin_ns;
    part->end_ns = end + offset > part->end_ns ? end + offset : part->end_ns;
}

static void add_regions(RegionScan *scan, size_t index, const Timing *timing) {
    add_region(scan, index, PATH_OF_SUBMISSIONS, timing, timing->facts.begin, timing->facts.end);
    for (LabelStep step; label_walk_next(&scan->walk, &step);) {
        if (step.kind == STEP_END) {
            add_region(scan, index, scan->open[step.depth + 1], timing,
                       timing_of(timing, &scan->walk.open[step.depth]), timing_of(timing, &step));
        } else if (step.kind != STEP_INSERT) {
            text_clear(&scan->pattern);
            pattern_append(&scan->pattern, step.text);
            scan->open[step.depth + 1] =
                (uint32_t)intern(&scan->parts->paths, scan->open[step.depth],
                                 must_string(&scan->pattern), scan->pattern.length);
        }
    }
}

static bool take_timing(void *context, CaptureRecordKind kind, Bytes content) {
    RegionScan *scan = context;
    FrameParts *parts = scan->parts;
    Timing timing;
    if (!timing_start(&timing, &scan->walk, kind, content))
        return true;
    size_t index = frame_times_index_of(parts->times, scan->walk.event.at);
    if (index == parts->times->count)
        return true;
    uint64_t ns;
    CaptureUntimed reason;
    if (time_between(timing.facts.begin, timing.facts.end, &ns, &reason)) {
        parts->gpu_ns[index] += ns;
        parts->is_timed[index] = true;
    }
    if (parts->wants[index] & WANT_REGIONS)
        add_regions(scan, index, &timing);
    return true;
}

void frame_parts_gather(FrameParts *parts) {
    const FrameTimes *times = parts->times;
    if (!times->count)
        return;
    calls_scan(times->process, take_call, parts);
    if (!(times->process->header.options & CAPTURE_OPTION_GPU_TIME))
        return;
    parts->first_regions = must_allocate(times->count, sizeof *parts->first_regions);
    parts->gpu_ns = must_allocate(times->count, sizeof *parts->gpu_ns);
    parts->is_timed = must_allocate(times->count, sizeof *parts->is_timed);
    intern(&parts->paths, UINT64_MAX, "", 0);
    RegionScan *scan = must_allocate(1, sizeof *scan);
    scan->parts = parts;
    label_walk_init(&scan->walk, times->process);
    process_scan_kinds(times->process, 1U << CAPTURE_HISTORY_TIMINGS, take_timing, scan);
    id_map_free(&scan->by_frame_and_path);
    text_free(&scan->pattern);
    free(scan);
}

void frame_parts_free(FrameParts *parts) {
    free(parts->wants);
    free(parts->first_calls);
    free(parts->first_regions);
    free(parts->gpu_ns);
    free(parts->is_timed);
    free(parts->calls.items);
    free(parts->regions.items);
    interner_free(&parts->texts);
    interner_free(&parts->paths);
}
