#include "analysis/crash_evidence.h"
#include "analysis/spans.h"
#include "cli/output/crash_output.h"
#include "cli/output/json.h"
#include "cli/query.h"
#include "model/object.h"

static const Option *options(void) {
    static const Option list[] = {OPTION_JSON, {0}};
    return list;
}

static void json_name_of(Json *json, const char *key, const Object *object) {
    json_string(json, key, object ? object_best_name(object) : NULL);
}

static void json_context(Json *json, const Crash *crash, const Work *work) {
    json_number(json, "pid", crash->process->header.pid);
    json_number(json, "queue_id", process_id_of(crash->process, work->event.queue));
    json_number(json, "submission", work->event.serial);
    json_number(json, "frame", work->event.at.frame);
    json_string(json, "incident", crash->incident ? incident_word(crash->incident) : NULL);
    json_bool(json, "resumed", crash->incident && crash->incident->has_resumed);
    json_array(json, "waiting_for");
    Bytes list = work->unmet;
    for (CaptureUnmet unmet; bytes_take(&list, &unmet, sizeof unmet);) {
        json_object(json, NULL);
        json_number(json, "id", process_id_of(crash->process, unmet.wait.id));
        json_name_of(json, "name", process_object(crash->process, unmet.wait.id));
        json_number(json, "value", unmet.wait.value);
        json_number(json, "current", unmet.current);
        json_end_object(json);
    }
    json_end_array(json);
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
        if (wants_json)
            json_crash(&json, &crash);
        if (!wants_json && i > 0)
            putchar('\n');
        if (!wants_json)
            print_crash(stdout, &crash);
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
