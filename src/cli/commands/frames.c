#include "analysis/frames/frame_objects.h"
#include "base/say.h"
#include "base/units.h"
#include "cli/output/frames/cause_output.h"
#include "cli/output/group_table.h"
#include "cli/query.h"
#include "cli/wrappers_option.h"
#include "model/options.h"

enum {
    SLOW_FRAMES_SHOWN = 10
};

static const struct {
    const char *key, *phrase;
} sources[CAPTURE_FRAME_SOURCE_COUNT] = {
    [CAPTURE_FRAME_PRESENT] = {.key = "present", .phrase = "presents"},
    [CAPTURE_FRAME_BOUNDARY] = {.key = "frame_boundary", .phrase = "VK_EXT_frame_boundary"},
    [CAPTURE_FRAME_MARKER] = {.key = "marker", .phrase = "GPUNAMES_FRAME"},
    [CAPTURE_FRAME_LABEL] = {.key = "label", .phrase = "--frame-label"},
};

typedef struct Request {
    bool wants_json, wants_all, has_frame;
    uint64_t frame;
} Request;

static const Option *options(void) {
    static const Option list[] = {
        {.name = "frame", .value_name = "N", .help = "all that is known of that frame"},
        {.name = "all", .help = "explain every slow frame, not only the ten worst"},
        OPTION_WRAPPERS,
        OPTION_JSON,
        {0}};
    return list;
}

/* A capture of format 1 has only presents, and does not count them by their source. */
static CaptureFrameSource chief_source(const Process *process) {
    const uint32_t *counts = process->header.frames_by_source;
    CaptureFrameSource chief = CAPTURE_FRAME_PRESENT;
    for (CaptureFrameSource source = 0; source < CAPTURE_FRAME_SOURCE_COUNT; source++)
        chief = counts[source] && counts[source] >= counts[chief] ? source : chief;
    return chief;
}

static void write_frame(Json *json, Process *process, const FrameExplanation *explanation,
                        const FrameObjects *objects, bool is_alone) {
    /* Stacks for each of a million frames would be most of the output. */
    bool has_stacks = is_alone || explanation->frame.is_slow;
    const Frame *frame = &explanation->frame;
    json_object(json, NULL);
    json_number(json, "frame", frame->number);
    json_number(json, "start_ns", frame->start_ns);
    json_number(json, "duration_ns", frame->duration_ns);
    json_number_or_null(json, "gpu_ns", explanation->gpu_ns, explanation->has_gpu_ns);
    json_number_or_null(json, "created", objects->created, objects->knows_created);
    json_number_or_null(json, "destroyed", objects->destroyed, objects->knows_destroyed);
    json_bool(json, "slow", frame->is_slow);
    json_causes(json, "causes", process, &explanation->causes, has_stacks);
    json_number_or_null(json, "usual_ns", frame->usual_ns, frame->number > 0);
    json_number_or_null(json, "own_ns", explanation->own_ns, explanation->has_calls);
    if (explanation->meanwhile.count)
        json_causes(json, "meanwhile", process, &explanation->meanwhile, has_stacks);
    if (is_alone)
        json_causes(json, "regions", process, &explanation->regions, has_stacks);
    json_string(json, "ended_by", sources[chief_source(process)].key);
    json_number(json, "pid", process->header.pid);
    json_number(json, "process", process->number);
    json_end_line(json);
}

/* `only` is the index of one frame, or NOT_FOUND for all. */
static void write_frames(const FrameTimes *times, size_t only) {
    bool is_one = only != NOT_FOUND;
    FrameObjects *objects = frame_objects_count(times);
    FrameExplainer explainer;
    frame_explainer_init(&explainer, times,
                         is_one ? &(FrameIndexes){.items = &only, .count = 1} : NULL);
    Json json = {.stream = stdout};
    for (size_t i = is_one ? only : 0; i < (is_one ? only + 1 : times->count); i++) {
        const FrameExplanation *explanation = frame_explain(&explainer, i);
        if (explanation->frame.is_known)
            write_frame(&json, times->process, explanation, &objects[i], is_one);
    }
    json_finish(&json);
    frame_explainer_free(&explainer);
    free(objects);
}

static void print_one_frame(const FrameTimes *times, size_t index) {
    const FrameIndexes chosen = {.items = &index, .count = 1};
    FrameExplainer explainer;
    frame_explainer_init(&explainer, times, &chosen);
    const FrameExplanation *explanation = frame_explain(&explainer, index);
    print_frame(stdout, times->process, explanation);
    print_frame_regions(stdout, explanation);
    frame_explainer_free(&explainer);
    FrameContents *contents = frame_contents_find(times, &chosen);
    print_groups(stdout, &contents->made, STYLE_STRONG,
                 contents->counts.knows_created ? "made" : "made, of those that history still has",
                 GROUPS_IN_FULL);
    free(contents->made.items);
    free(contents);
}

static void print_statistics(const FrameTimes *times) {
    const CaptureHeader *header = &times->process->header;
    CaptureFrameSource chief = chief_source(times->process);
    Text line = {0};
    text_printf(&line, "%s, ended by %s", counted(header->frames, "frame").text,
                sources[chief].phrase);
    for (CaptureFrameSource source = 0; source < CAPTURE_FRAME_SOURCE_COUNT; source++)
        if (source != chief && header->frames_by_source[source])
            text_printf(&line, ", and %s of them by %s",
                        count_text(header->frames_by_source[source]).text, sources[source].phrase);
    terminal_line(stdout, STYLE_PLAIN, "%s", must_string(&line));
    text_free(&line);
    const FrameStatistics *all = &times->statistics;
    if (all->count)
        terminal_line(stdout, STYLE_PLAIN, "median %s, p95 %s, p99 %s, worst %s%s",
                      duration_text(all->median_ns).text, duration_text(all->p95_ns).text,
                      duration_text(all->p99_ns).text, duration_text(all->worst_ns).text,
                      all->count + 1 < header->frames ? ", of those that history still has" : "");
}

static void print_slowest(const FrameTimes *times, bool wants_all) {
    FrameIndexes shown = times->slow;
    if (!wants_all && shown.count > SLOW_FRAMES_SHOWN)
        shown.count = SLOW_FRAMES_SHOWN;
    if (!shown.count) {
        terminal_line(stdout, STYLE_GOOD, "%s",
                      times->statistics.count > 2 ? "no frame was slow"
                                                  : "there are too few frames to call one slow");
        return;
    }
    terminal_line(
        stdout, STYLE_WARNING, "%s%s", counted(times->slow.count, "slow frame").text,
        shown.count < times->slow.count ? "; these are the worst, and --all shows the rest" : "");
    FrameExplainer explainer;
    frame_explainer_init(&explainer, times, &shown);
    bool has_waited = false;
    for (size_t i = 0; i < shown.count; i++) {
        const FrameExplanation *explanation = frame_explain(&explainer, shown.items[i]);
        putchar('\n');
        print_frame(stdout, times->process, explanation);
        has_waited |=
            explanation->causes.count && explanation->causes.items->kind >= CAPTURE_CALL_WAIT;
    }
    frame_explainer_free(&explainer);
    if (has_waited && !(times->process->header.options & CAPTURE_OPTION_GPU_TIME) &&
        process_supports_option(times->process, CAPTURE_OPTION_GPU_TIME)) {
        putchar('\n');
        terminal_line(
            stdout, STYLE_FAINT,
            "run --gpu-time tells whether the GPU was behind a wait, and in which region");
    }
}

/* Returns whether the process has what was asked for. */
static bool answer(const Recording *recording, Process *process, const Request *request) {
    FrameTimes times;
    frame_times_make(&times, process);
    size_t index = request->has_frame ? frame_times_find(&times, request->frame) : NOT_FOUND;
    bool has_answer = request->has_frame
                          ? index != NOT_FOUND && frame_times_at(&times, index).is_known
                          : times.count > 0;
    if (has_answer && !request->wants_json && recording->processes.count > 1)
        terminal_line(stdout, STYLE_STRONG, "%s (pid %u)", process->header.program,
                      process->header.pid);
    if (has_answer && request->wants_json) {
        write_frames(&times, index);
    } else if (has_answer && request->has_frame) {
        print_one_frame(&times, index);
    } else if (has_answer) {
        print_statistics(&times);
        print_slowest(&times, request->wants_all);
    }
    frame_times_free(&times);
    return has_answer;
}

static int run(const Arguments *arguments) {
    const char *frame = arguments_option(arguments, "frame");
    char when[64];
    snprintf(when, sizeof when, "frame:%s", frame ? frame : "0");
    Moment moment;
    if (!moment_parse(when, &moment)) {
        say("--frame cannot be \"%s\"; allowed: a frame's number, from 0", frame);
        return EXIT_USAGE;
    }
    Request request = {.wants_json = arguments_option(arguments, "json"),
                       .wants_all = arguments_option(arguments, "all"),
                       .has_frame = frame,
                       .frame = moment.value};
    Recording recording;
    unsigned parts = request.wants_json || frame ? LOAD_OBJECTS : LOAD_CALLED_OBJECTS;
    if (!query_open(&recording, arguments->operands.items[0], parts))
        return EXIT_TROUBLE;
    bool has_answer = false;
    for (size_t i = 0; i < recording.processes.count; i++)
        has_answer |= answer(&recording, recording.processes.items[i], &request);
    if (!has_answer && frame &&
        query_check_history(&recording, when, moment, CAPTURE_HISTORY_FRAMES))
        say("the capture has no start and end of frame %s", frame);
    else if (!has_answer && !frame)
        terminal_line(request.wants_json ? stderr : stdout, STYLE_PLAIN,
                      "no frame has ended; without a window, use run --frame-label GLOB or "
                      "GPUNAMES_FRAME");
    int status = query_close(&recording);
    return !has_answer && frame ? EXIT_TROUBLE : status;
}

const Command frames_command = {
    .name = "frames",
    .operands = "[CAPTURE]",
    .summary = "Show how long frames took, and why the slow ones were slow",
    .options = options,
    .max_operands = 1,
    .run = run,
};
