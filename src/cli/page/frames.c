/* Writes each process's frame times, and explains some of its frames. */
#include "analysis/frames/frame_buckets.h"
#include "analysis/frames/frame_objects.h"
#include "base/units.h"
#include "cli/output/frames/cause_output.h"
#include "cli/page/parts.h"
#include "model/object.h"

enum {
    MOST_BUCKETS = 20000,
    MOST_EXPLAINED = 600,
    FEWEST_EXPLAINED = 24,
    /* Comparing a frame's regions reads those of some twenty frames. This bounds the frames that
     * are explained, times the regions in each. */
    MOST_REGIONS_COMPARED = 60000,
    MOST_CAUSES = 8,
    MOST_REGIONS = 40,
    MOST_GROUPS_MADE = 12,
};

static void write_causes(Page *page, const char *key, Process *process, const CauseList *causes) {
    Json *json = page->json;
    Text text = {0};
    json_object(json, key);
    json_number(json, "count", causes->count);
    json_array(json, "list");
    for (size_t i = 0; i < causes->count && i < MOST_CAUSES; i++) {
        const Cause *cause = &causes->items[i];
        text_clear(&text);
        cause_describe(&text, process, cause);
        json_object(json, NULL);
        json_string(json, "kind", cause_kind_word(cause->kind));
        json_string(json, "text", must_string(&text));
        json_number(json, "ns", cause->ns);
        page_object(page, "id", process_object(process, cause->object));
        page_site(page, "site", process, cause->stack);
        json_number_or_null(json, "thread", cause->thread, cause->kind != CAUSE_GPU);
        json_string(json, "thread_name", cause->thread_name);
        json_number_or_null(json, "submitted_frame", cause->submitted_frame,
                            cause->kind == CAUSE_GPU);
        json_end_object(json);
    }
    json_end_array(json);
    json_end_object(json);
    text_free(&text);
}

static void write_regions(Page *page, const CauseList *regions) {
    Json *json = page->json;
    Text path = {0};
    json_number(json, "region_count", regions->count);
    json_array(json, "regions");
    for (size_t i = 0; i < regions->count && i < MOST_REGIONS; i++) {
        text_clear(&path);
        cause_describe_path(&path, &regions->items[i]);
        json_array(json, NULL);
        page_word(page, NULL, must_string(&path));
        json_number(json, NULL, regions->items[i].ns);
        json_number(json, NULL, regions->items[i].usual_ns);
        json_end_array(json);
    }
    json_end_array(json);
    text_free(&path);
}

static void write_made(Page *page, const ObjectList *made, FrameObjects counts) {
    Json *json = page->json;
    Groups groups;
    groups_make(&groups, made);
    json_number_or_null(json, "created", counts.created, counts.knows_created);
    json_number_or_null(json, "destroyed", counts.destroyed, counts.knows_destroyed);
    json_number(json, "made_count", groups.list.count);
    json_array(json, "made");
    for (size_t i = 0; i < groups.list.count && i < MOST_GROUPS_MADE; i++) {
        json_object(json, NULL);
        page_group(page, &groups.list.items[i]);
        json_end_object(json);
    }
    json_end_array(json);
    groups_free(&groups);
}

static void write_explanation(Page *page, Process *process, const FrameExplanation *explanation) {
    Json *json = page->json;
    const Frame *frame = &explanation->frame;
    json_number(json, "frame", frame->number);
    json_number(json, "thread", frame->thread);
    json_number(json, "start_ns", frame->start_ns);
    json_number(json, "duration_ns", frame->duration_ns);
    json_number(json, "usual_ns", frame->usual_ns);
    json_bool(json, "slow", frame->is_slow);
    json_number_or_null(json, "gpu_ns", explanation->gpu_ns, explanation->has_gpu_ns);
    json_number_or_null(json, "own_ns", explanation->own_ns, explanation->has_calls);
    json_number(json, "usual_own_ns", explanation->usual_own_ns);
    json_object(json, "blocked_ns");
    for (CaptureCallKind kind = 0; kind < CAPTURE_CALL_KIND_COUNT; kind++)
        if (explanation->blocked_ns[kind])
            json_number(json, call_kind_words[kind], explanation->blocked_ns[kind]);
    json_end_object(json);
    const Cause *chief = chief_cause(explanation);
    size_t index = chief ? (size_t)(chief - explanation->causes.items) : 0;
    json_number_or_null(json, "chief", index < MOST_CAUSES ? index : 0, chief != NULL);
    write_causes(page, "causes", process, &explanation->causes);
    write_causes(page, "meanwhile", process, &explanation->meanwhile);
    write_regions(page, &explanation->regions);
}

static void write_explained(Page *page, FrameExplainer *explainer, const FrameIndexes *chosen) {
    const FrameTimes *times = explainer->parts.times;
    FrameContents *contents = frame_contents_find(times, chosen);
    json_array(page->json, "explained");
    for (size_t i = 0; i < chosen->count; i++) {
        json_object(page->json, NULL);
        write_explanation(page, times->process, frame_explain(explainer, chosen->items[i]));
        write_made(page, &contents[i].made, contents[i].counts);
        json_end_object(page->json);
        free(contents[i].made.items);
    }
    json_end_array(page->json);
    free(contents);
}

void page_explained_frames(Page *page, const FrameTimes *times, const FrameIndexes *chosen) {
    FrameExplainer explainer;
    frame_explainer_init(&explainer, times, chosen);
    write_explained(page, &explainer, chosen);
    frame_explainer_free(&explainer);
}

static int compare_indexes(const void *left, const void *right) {
    return COMPARE(*(const size_t *)left, *(const size_t *)right);
}

/* Paths that have a frame's number in them are many, but a frame has only its own. */
static uint64_t paths_in_a_frame(const FrameTimes *times) {
    const LabelTable *labels = &times->process->labels;
    double frames = times->count ? (double)times->count : 1;
    double paths = 1;
    for (size_t i = 0; i < labels->paths.count; i++) {
        double count = (double)labels->paths.items[i].facts.count;
        paths += count < frames ? count / frames : 1;
    }
    return (uint64_t)paths;
}

/* These are the first frame, the slowest, and the longest of each stretch of the run, in order. */
static FrameIndexes choose_frames(const FrameTimes *times, size_t most) {
    if (times->process->header.options & CAPTURE_OPTION_GPU_TIME) {
        size_t affordable = (size_t)(MOST_REGIONS_COMPARED / paths_in_a_frame(times));
        most = most < affordable ? most : affordable;
    }
    most = most > FEWEST_EXPLAINED ? most : FEWEST_EXPLAINED;
    FrameIndexes chosen = {0};
    for (size_t i = 0; times->count > most && i < times->slow.count && i < most / 2; i++)
        *LIST_PUSH(chosen) = times->slow.items[i];
    FrameBuckets stretches = frame_buckets_make(times, most - chosen.count);
    for (size_t i = 0; i < stretches.list.count; i++)
        if (stretches.list.items[i].longest != NOT_FOUND)
            *LIST_PUSH(chosen) = stretches.list.items[i].longest;
    free(stretches.list.items);
    if (frame_times_at(times, 0).is_known)
        *LIST_PUSH(chosen) = 0;
    LIST_SORT(chosen, compare_indexes);
    size_t kept = 0;
    for (size_t i = 0; i < chosen.count; i++)
        if (!kept || chosen.items[kept - 1] != chosen.items[i])
            chosen.items[kept++] = chosen.items[i];
    chosen.count = kept;
    return chosen;
}

static void write_buckets(Json *json, const FrameParts *parts, size_t most) {
    const FrameTimes *times = parts->times;
    const CaptureMoment *horizon = &times->process->header.horizons[CAPTURE_HISTORY_TIMINGS];
    FrameBuckets buckets = frame_buckets_make(times, most);
    json_number(json, "bucket_size", buckets.size);
    json_array(json, "buckets");
    for (size_t i = 0; i < buckets.list.count; i++) {
        size_t index = buckets.list.items[i].longest;
        if (index == NOT_FOUND)
            continue;
        Frame frame = frame_times_at(times, index);
        bool is_timed = parts->is_timed && parts->is_timed[index] &&
                        (!horizon->ticks || frame.number > horizon->frame);
        json_array(json, NULL);
        json_number(json, NULL, frame.number);
        json_number(json, NULL, frame.start_ns);
        json_number(json, NULL, frame.duration_ns);
        json_number(json, NULL, buckets.list.items[i].slow_count);
        json_number_or_null(json, NULL, is_timed ? parts->gpu_ns[index] : 0, is_timed);
        json_end_array(json);
    }
    json_end_array(json);
    free(buckets.list.items);
}

/* The processes that have frames share the room. */
static void write_process(Page *page, const FrameTimes *times, size_t sharers) {
    Json *json = page->json;
    json_object(json, NULL);
    json_number(json, "process", times->process->number);
    json_number(json, "count", times->count);
    const CaptureMoment *ends = times->process->presents.items;
    json_number(json, "first", (uint64_t)ends[0].frame + !frame_times_at(times, 0).is_known);
    json_number(json, "last", ends[times->count - 1].frame);
    json_number(json, "slow_count", times->slow.count);
    json_number(json, "median_ns", times->statistics.median_ns);
    json_number(json, "p95_ns", times->statistics.p95_ns);
    json_number(json, "p99_ns", times->statistics.p99_ns);
    json_number(json, "worst_ns", times->statistics.worst_ns);
    FrameIndexes chosen = choose_frames(times, MOST_EXPLAINED / sharers);
    FrameExplainer explainer;
    frame_explainer_init(&explainer, times, &chosen);
    write_buckets(json, &explainer.parts, MOST_BUCKETS / sharers + 1);
    write_explained(page, &explainer, &chosen);
    frame_explainer_free(&explainer);
    free(chosen.items);
    json_end_object(json);
}

void page_frames(Page *page, const FrameTimes *times) {
    size_t count = page->recording->processes.count;
    size_t sharers = 0;
    for (size_t i = 0; i < count; i++)
        sharers += times[i].count > 0;
    json_array(page->json, "frame_times");
    for (size_t i = 0; sharers && i < count; i++)
        if (times[i].count)
            write_process(page, &times[i], sharers);
    json_end_array(page->json);
}
