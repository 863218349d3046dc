#include "analysis/frames/frame_causes.h"

enum {
    LEAST_CAUSE_NS = 1000000,
    LEAST_SHARE_OF_EXCESS = 20,
    /* A frame may wait for the work of so many frames before it. */
    FRAMES_IN_FLIGHT = 4,
    /* This marks the frames whose own regions are compared. It is no FrameWant. */
    COMPARES_REGIONS = 1 << 7,
};

static void want_regions(FrameParts *parts, size_t index) {
    parts->wants[index] |= COMPARES_REGIONS;
    for (size_t back = 0; back <= FRAMES_IN_FLIGHT && back <= index; back++)
        parts->wants[index - back] |= WANT_REGIONS;
    baseline_want(parts, index, WANT_REGIONS);
}

void frame_explainer_init(FrameExplainer *explainer, const FrameTimes *times,
                          const FrameIndexes *chosen) {
    *explainer = (FrameExplainer){0};
    FrameParts *parts = &explainer->parts;
    frame_parts_init(parts, times);
    if (!chosen)
        memset(parts->wants, WANT_CALLS, times->count);
    for (size_t i = 0; !chosen && i < times->slow.count && i < FRAMES_WITH_REGIONS; i++)
        want_regions(parts, times->slow.items[i]);
    for (size_t i = 0; chosen && i < chosen->count; i++) {
        parts->wants[chosen->items[i]] |= WANT_CALLS;
        baseline_want(parts, chosen->items[i], WANT_CALLS);
        want_regions(parts, chosen->items[i]);
    }
    frame_parts_gather(parts);
}

static int compare_causes(const void *left, const void *right) {
    const Cause *a = left;
    const Cause *b = right;
    if (cause_excess(a) != cause_excess(b))
        return COMPARE(cause_excess(b), cause_excess(a));
    return a->ns != b->ns ? COMPARE(b->ns, a->ns) : COMPARE(a->object, b->object);
}

/* Another thread that renders every frame may be what this one waited for, in a lock that we cannot
 * see. A loader may submit as often, so its calls count only if they match most of the time that
 * is not explained otherwise. */
static void add_render_threads(const CauseSearch *search, FrameExplanation *result) {
    CauseList found = {0};
    call_causes_find(search, ROLE_RENDERS, &found);
    LIST_SORT(found, compare_causes);
    uint64_t total = 0;
    for (size_t i = 0; i < found.count; i++)
        total += cause_excess(&found.items[i]);
    bool matches = total >= excess_over(result->own_ns, result->usual_own_ns) / 3 * 2;
    for (size_t i = 0; i < found.count; i++) {
        Cause *cause = &found.items[i];
        uint64_t open = excess_over(result->own_ns, result->usual_own_ns);
        uint64_t taken = cause_excess(cause) < open ? cause_excess(cause) : open;
        if (matches && taken >= search->least_ns && taken >= cause_excess(cause) / 2) {
            result->own_ns -= taken;
            result->blocked_ns[cause->kind] += taken;
            *LIST_PUSH(result->causes) = *cause;
        } else if (cause->kind <= CAPTURE_CALL_ALLOCATION) {
            *LIST_PUSH(result->meanwhile) = *cause;
        }
    }
    free(found.items);
}

static void add_calls(const CauseSearch *search, FrameExplanation *result) {
    const FrameParts *parts = search->parts;
    uint64_t blocked = 0;
    for (uint32_t at = parts->first_calls[search->index]; at;
         at = parts->calls.items[at - 1].next) {
        const CallPart *part = &parts->calls.items[at - 1];
        uint64_t ns = part->role == ROLE_ENDS_FRAME ? part->ns : 0;
        result->blocked_ns[part->kind] += ns;
        blocked += ns;
    }
    result->own_ns = excess_over(result->frame.duration_ns, blocked);
    result->usual_own_ns = excess_over(result->frame.usual_ns, search->baseline->blocked_ns);
    if (excess_over(result->frame.duration_ns, result->frame.usual_ns) < search->least_ns)
        return;
    call_causes_find(search, ROLE_ENDS_FRAME, &result->causes);
    add_render_threads(search, result);
    call_causes_find(search, ROLE_BACKGROUND, &result->meanwhile);
}

static Cause region_cause(const CauseSearch *search, const RegionPart *part, size_t index) {
    const Interned *paths = search->parts->paths.keys.items;
    Cause cause = {.kind = CAUSE_GPU,
                   .ns = part->ns,
                   .usual_ns = baseline_of_path(search->baseline, part->path),
                   .submitted_frame = search->parts->times->process->presents.items[index].frame};
    for (uint64_t at = part->path; at != PATH_OF_SUBMISSIONS; at = paths[at].number)
        cause.depth++;
    Bytes *path = arena_take(search->arena, (cause.depth + 1) * sizeof *path);
    size_t depth = cause.depth;
    for (uint64_t at = part->path; at != PATH_OF_SUBMISSIONS; at = paths[at].number)
        path[--depth] = (Bytes){.data = paths[at].text, .size = paths[at].length};
    cause.path = path;
    if (cause.depth)
        cause.name =
            arena_copy(search->arena, path[cause.depth - 1].data, path[cause.depth - 1].size);
    return cause;
}

static uint64_t region_excess(const CauseSearch *search, const RegionPart *part) {
    return excess_over(part->ns, baseline_of_path(search->baseline, part->path));
}

/* A region is not named if slow regions inside it account for most of its excess. */
static bool is_slow_itself(const CauseSearch *search, const RegionPart *part, size_t index) {
    const FrameParts *parts = search->parts;
    uint64_t excess = region_excess(search, part);
    if (excess < search->least_ns)
        return false;
    uint64_t inside = 0;
    for (uint32_t at = parts->first_regions[index]; at; at = parts->regions.items[at - 1].next) {
        const RegionPart *other = &parts->regions.items[at - 1];
        if (parts->paths.keys.items[other->path].number == part->path &&
            region_excess(search, other) >= search->least_ns)
            inside += region_excess(search, other);
    }
    return inside < excess / 2;
}

/* The GPU held the frame up if the region ran while the frame was waiting for longer than usual. A
 * program that polls shows no wait, so it is also enough that the frame outlasted its own work. */
static bool held_frame_up(const FrameExplanation *result, const RegionPart *part,
                          const Cause *region, uint64_t waited_ns) {
    const Frame *frame = &result->frame;
    uint64_t end_ns = frame->start_ns + frame->duration_ns;
    uint64_t overlap =
        excess_over(part->end_ns < end_ns ? part->end_ns : end_ns,
                    part->begin_ns > frame->start_ns ? part->begin_ns : frame->start_ns);
    uint64_t excess = cause_excess(region);
    if (waited_ns)
        return overlap >= (waited_ns < excess ? waited_ns : excess) / 2;
    uint64_t frame_excess = excess_over(frame->duration_ns, frame->usual_ns);
    return region->submitted_frame == frame->number && overlap >= excess / 10 * 9 &&
           excess >= frame_excess / 10 * 8 &&
           excess_over(result->own_ns, result->usual_own_ns) >= excess / 2;
}

static void add_regions(const CauseSearch *search, FrameExplanation *result) {
    const FrameParts *parts = search->parts;
    uint64_t waited_ns = 0;
    for (size_t i = 0; i < result->causes.count; i++)
        if (result->causes.items[i].kind >= CAPTURE_CALL_WAIT)
            waited_ns += cause_excess(&result->causes.items[i]);
    for (size_t back = 0; back <= FRAMES_IN_FLIGHT && back <= search->index; back++) {
        size_t index = search->index - back;
        for (uint32_t at = parts->first_regions[index]; at;
             at = parts->regions.items[at - 1].next) {
            const RegionPart *part = &parts->regions.items[at - 1];
            bool is_slow = is_slow_itself(search, part, index);
            if (back && !is_slow)
                continue;
            Cause region = region_cause(search, part, index);
            if (!back)
                *LIST_PUSH(result->regions) = region;
            if (is_slow && result->has_calls && held_frame_up(result, part, &region, waited_ns))
                *LIST_PUSH(result->causes) = region;
            else if (is_slow && !back)
                *LIST_PUSH(result->meanwhile) = region;
        }
    }
}

static bool has_whole_timings(const Process *process, uint32_t frame) {
    const CaptureMoment *horizon = &process->header.horizons[CAPTURE_HISTORY_TIMINGS];
    return !horizon->ticks || (process->header.version > 1 && frame > horizon->frame) ||
           process_keeps_frame(process, frame);
}

static CauseList emptied(CauseList list) {
    list.count = 0;
    return list;
}

const FrameExplanation *frame_explain(FrameExplainer *explainer, size_t index) {
    static const Baseline none;
    const FrameParts *parts = &explainer->parts;
    const Process *process = parts->times->process;
    FrameExplanation *result = &explainer->latest;
    Frame frame = frame_times_at(parts->times, index);
    uint64_t least_ns = excess_over(frame.duration_ns, frame.usual_ns) / LEAST_SHARE_OF_EXCESS;
    arena_free(&explainer->arena);
    *result = (FrameExplanation){
        .frame = frame,
        .has_calls = frame.is_known && calls_are_whole(process, frame.number),
        .has_gpu_ns = frame.is_known && parts->is_timed && parts->is_timed[index] &&
                      has_whole_timings(process, frame.number),
        .least_ns = least_ns > LEAST_CAUSE_NS ? least_ns : LEAST_CAUSE_NS,
        .causes = emptied(result->causes),
        .meanwhile = emptied(result->meanwhile),
        .regions = emptied(result->regions)};
    result->gpu_ns = result->has_gpu_ns ? parts->gpu_ns[index] : 0;
    baseline_move(&explainer->baseline, parts, index);
    /* Nothing about the start of a program is usual. */
    CauseSearch search = {.parts = parts,
                          .baseline = frame.number ? &explainer->baseline : &none,
                          .index = index,
                          .least_ns = result->least_ns,
                          .arena = &explainer->arena};
    if (result->has_calls)
        add_calls(&search, result);
    result->has_regions = frame.is_known && parts->wants[index] & COMPARES_REGIONS &&
                          explainer->baseline.has_regions &&
                          has_whole_timings(process, frame.number);
    if (result->has_regions)
        add_regions(&search, result);
    LIST_SORT(result->causes, compare_causes);
    LIST_SORT(result->meanwhile, compare_causes);
    LIST_SORT(result->regions, compare_causes);
    return result;
}

void frame_explainer_free(FrameExplainer *explainer) {
    frame_parts_free(&explainer->parts);
    baseline_free(&explainer->baseline);
    free(explainer->latest.causes.items);
    free(explainer->latest.meanwhile.items);
    free(explainer->latest.regions.items);
    arena_free(&explainer->arena);
}
