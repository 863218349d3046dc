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

static void json_context(Json *json, const Crash *crash, const Work *work) {
    json_number(json, "pid", crash->process->header.pid);
    json_number(json, "queue_id", process_id_of(crash->process, work->event.queue));
    json_number(json, "submission", work->event.serial);
    json_number(json, "frame", work->event.at.frame);
    json_string(json, "incident", crash->incident ? incident_word(crash->incident) : NULL);
    json_bool(json, "resumed", crash->incident && crash->incident->has_resumed);
    json_unmet(json, crash->process, work->unmet);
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

static void json_work(Json *json, const Crash *crash, const Faults *faults, const Work *work) {
    Bytes path[CAPTURE_MAX_LABEL_DEPTH];
    Text queue = {0};
    queue_title(crash->process, work->event.queue, &queue);
    Text driver = {0};
    device_describe_driver(crash_device_of(crash, work->event.queue), &driver);
    for (size_t i = work->first_label; i < work->end_label; i++) {
        const WorkLabel *label = &crash->labels.items[i];
        path[label->step.depth] = label->step.text;
        if (label->origin != NOT_FOUND)
            continue;
        json_object(json, NULL);
        json_string(json, "kind", "label");
        json_string(json, "queue", must_string(&queue));
        json_path(json, "path", path, label->step.depth + 1);
        json_string(json, "state", work_state_words[label->state]);
        json_bool(json, "inserted", label->step.kind == STEP_INSERT);
        json_bool(json, "automatic", label->step.automatic);
        json_name_of(json, "command_buffer",
                     process_object(crash->process, label->step.command_buffer));
        json_context(json, crash, work);
        json_string(json, "driver", driver.length ? must_string(&driver) : NULL);
        json_faults(json, faults);
        json_end_line(json);
    }
    text_free(&driver);
    text_free(&queue);
}

/* It has a label's fields too, so that a script which knows only labels can read every line. */
static void json_thread(Json *json, Process *process, const StuckThread *thread) {
    static const char *const nulls[] = {"queue", "queue_id", "submission", "command_buffer",
                                        "driver"};
    const CaptureThreadWait *facts = &thread->facts;
    bool is_stuck = thread->state == CAPTURE_WAIT_STUCK;
    json_object(json, NULL);
    json_string(json, "kind", "thread");
    json_number(json, "thread", facts->at.thread);
    json_string(json, "thread_name", *facts->thread_name ? facts->thread_name : NULL);
    json_number(json, "waited_ns", is_stuck ? facts->waited_ns : thread->ended_after_ns);
    json_symbol(json, "site", process_site(process, facts->stack));
    json_number(json, "pid", process->header.pid);
    json_number(json, "frame", facts->at.frame);
    json_string(json, "incident", "wait");
    json_bool(json, "resumed", !is_stuck);
    json_unmet(json, process, thread->unmet);
    json_path(json, "path", NULL, 0);
    json_string(json, "state", work_state_words[WORK_UNKNOWN]);
    json_bool(json, "inserted", false);
    json_bool(json, "automatic", false);
    json_faults(json, &(Faults){0});
    for (size_t i = 0; i < sizeof nulls / sizeof *nulls; i++)
        json_null(json, nulls[i]);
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
    for (size_t i = 0; crash->source != CRASH_ALL_FINISHED && i < crash->work.count; i++)
        json_work(json, crash, &faults, &crash->work.items[i]);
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
