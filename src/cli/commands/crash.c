#include "analysis/crash_evidence.h"
#include "analysis/frames/stuck_threads.h"
#include "analysis/spans.h"
#include "cli/output/crash_output.h"
#include "cli/output/object_json.h"
#include "cli/query.h"
#include "model/object.h"

static const Option *options(void) {
    static const Option list[] = {OPTION_JSON, {0}};
    return list;
}

static void json_name_of(Json *json, const char *key, const Object *object) {
    json_string(json, key, object ? object_best_name(object) : NULL);
}

static void json_unmet(Json *json, const Process *process, Bytes list) {
    json_array(json, "waiting_for");
    for (CaptureUnmet unmet; bytes_take(&list, &unmet, sizeof unmet);) {
        json_object(json, NULL);
        json_number(json, "id", process_id_of(process, unmet.wait.id));
        json_name_of(json, "name", process_object(process, unmet.wait.id));
        json_number(json, "value", unmet.wait.value);
        json_number(json, "current", unmet.current);
        json_end_object(json);
    }
    json_end_array(json);
}

static void json_incident(Json *json, const Crash *crash) {
    json_number(json, "pid", crash->process->header.pid);
    json_number(json, "process", crash->process->number);
    json_string(json, "incident", crash->incident ? incident_word(crash->incident) : NULL);
    json_bool(json, "resumed", crash->incident && crash->incident->has_resumed);
}

static void json_submission(Json *json, const Crash *crash, const Work *work) {
    Text text = {0};
    queue_title(crash->process, work->event.queue, &text);
    json_string(json, "queue", must_string(&text));
    json_number(json, "queue_id", process_id_of(crash->process, work->event.queue));
    json_number(json, "submission", work->event.serial);
    json_number(json, "frame", work->event.at.frame);
    json_unmet(json, crash->process, work->unmet);
    text_clear(&text);
    device_describe_driver(crash_device_of(crash, work->event.queue), &text);
    json_string(json, "driver", text.length ? must_string(&text) : NULL);
    text_free(&text);
}

/* Every line has a label's fields, so that a script which knows only labels can read it. */
static void json_no_label(Json *json, WorkState state) {
    json_path(json, "path", NULL, 0);
    json_string(json, "state", work_state_words[state]);
    json_bool(json, "inserted", false);
    json_bool(json, "automatic", false);
    json_null(json, "command_buffer");
}

static void json_no_submission(Json *json, uint32_t frame) {
    static const char *const nulls[] = {"queue", "queue_id", "submission", "driver"};
    for (size_t i = 0; i < sizeof nulls / sizeof *nulls; i++)
        json_null(json, nulls[i]);
    json_number(json, "frame", frame);
}

static void json_faults(Json *json, const Faults *faults) {
    json_array(json, "faults");
    for (size_t i = 0; i < faults->list.count; i++) {
        const Fault *fault = &faults->list.items[i];
        json_object(json, NULL);
        json_string(json, "kind", fault_word(fault));
        json_handle(json, "address", fault->facts.address);
        json_array(json, "objects");
        for (size_t at = 0; at < fault->holders.count; at++) {
            const FaultHolder *holder = &fault->holders.items[at];
            const Object *object = holder->object;
            json_object(json, NULL);
            json_number_or_null(json, "id", object ? object_capture_id(object) : 0, object != NULL);
            json_name_of(json, "name", object);
            json_bool(json, "unbound", holder->range.unbound.ticks != 0);
            json_end_object(json);
        }
        json_end_array(json);
        json_end_object(json);
    }
    json_end_array(json);
}

static void json_labels(Json *json, const Crash *crash, const Faults *faults, const Work *work) {
    Bytes path[CAPTURE_MAX_LABEL_DEPTH];
    for (size_t i = work->first_label; i < work->end_label; i++) {
        const WorkLabel *label = &crash->labels.items[i];
        path[label->step.depth] = label->step.text;
        if (label->origin != NOT_FOUND)
            continue;
        json_object(json, NULL);
        json_string(json, "kind", "label");
        json_path(json, "path", path, label->step.depth + 1);
        json_string(json, "state", work_state_words[label->state]);
        json_bool(json, "inserted", label->step.kind == STEP_INSERT);
        json_bool(json, "automatic", label->step.automatic);
        json_name_of(json, "command_buffer",
                     process_object(crash->process, label->step.command_buffer));
        json_submission(json, crash, work);
        json_incident(json, crash);
        json_faults(json, faults);
        json_end_line(json);
    }
}

static bool has_label_lines(const Crash *crash, const Work *work) {
    for (size_t i = work->first_label; i < work->end_label; i++)
        if (crash->labels.items[i].origin == NOT_FOUND)
            return true;
    return false;
}

/* Whether no label's line would tell of the submission's wait, or of its queue at all. */
static bool needs_own_line(const Crash *crash, const Work *work) {
    if (!crash->incident || has_label_lines(crash, work))
        return false;
    for (size_t i = 0; !work->unmet.size && i < crash->work.count; i++)
        if (crash->work.items[i].event.queue == work->event.queue &&
            has_label_lines(crash, &crash->work.items[i]))
            return false;
    return true;
}

/* `work` is NULL for an incident that has no submission. */
static void json_unlabelled(Json *json, const Crash *crash, const Faults *faults,
                            const Work *work) {
    json_object(json, NULL);
    json_string(json, "kind", work ? "submission" : "incident");
    json_no_label(json, work ? work->state : WORK_UNKNOWN);
    if (work) {
        json_submission(json, crash, work);
    } else {
        json_no_submission(json, crash->incident->facts.at.frame);
        json_unmet(json, crash->process, (Bytes){0});
    }
    json_incident(json, crash);
    json_faults(json, faults);
    json_end_line(json);
}

static void json_thread(Json *json, Process *process, const StuckThread *thread) {
    const CaptureThreadWait *facts = &thread->facts;
    bool is_stuck = thread->state == CAPTURE_WAIT_STUCK;
    json_object(json, NULL);
    json_string(json, "kind", "thread");
    json_number(json, "thread", facts->at.thread);
    json_string(json, "thread_name", *facts->thread_name ? facts->thread_name : NULL);
    json_number(json, "waited_ns", is_stuck ? facts->waited_ns : thread->ended_after_ns);
    json_symbol(json, "site", process_site(process, facts->stack));
    json_number(json, "pid", process->header.pid);
    json_number(json, "process", process->number);
    json_string(json, "incident", "wait");
    json_bool(json, "resumed", !is_stuck);
    json_unmet(json, process, thread->unmet);
    json_no_label(json, WORK_UNKNOWN);
    json_no_submission(json, facts->at.frame);
    json_faults(json, &(Faults){0});
    json_end_line(json);
}

static void json_threads(Json *json, Process *process) {
    StuckThreads stuck;
    stuck_threads_find(&stuck, process);
    for (size_t i = 0; i < stuck.list.count; i++)
        json_thread(json, process, &stuck.list.items[i]);
    stuck_threads_free(&stuck);
}

static void json_crash(Json *json, const Crash *crash) {
    Faults faults;
    faults_make(&faults, crash);
    for (size_t i = 0; crash->source != CRASH_ALL_FINISHED && i < crash->work.count; i++) {
        const Work *work = &crash->work.items[i];
        json_labels(json, crash, &faults, work);
        if (needs_own_line(crash, work))
            json_unlabelled(json, crash, &faults, work);
    }
    if (crash->incident && !crash->work.count)
        json_unlabelled(json, crash, &faults, NULL);
    faults_free(&faults);
}

static int run(const Arguments *arguments) {
    Recording recording;
    if (!query_open(&recording, arguments->operands.items[0], LOAD_OBJECTS))
        return EXIT_TROUBLE;
    bool wants_json = arguments_option(arguments, "json");
    Json json = {.stream = stdout};
    for (size_t i = 0; i < recording.processes.count; i++) {
        Crash crash;
        crash_make(&crash, recording.processes.items[i]);
        if (wants_json) {
            json_crash(&json, &crash);
            json_threads(&json, recording.processes.items[i]);
        } else {
            fputs(i > 0 ? "\n" : "", stdout);
            print_crash(stdout, &crash);
        }
        crash_free(&crash);
    }
    json_finish(&json);
    return query_close(&recording);
}

const Command crash_command = {
    .name = "crash",
    .operands = "[CAPTURE]",
    .summary = "Show where the GPU was when the program hung, crashed or ended",
    .options = options,
    .max_operands = 1,
    .run = run,
};
