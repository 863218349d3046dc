#include "cli/page/page.h"
#include "analysis/findings.h"
#include "analysis/groups.h"
#include "analysis/memory.h"
#include "analysis/series.h"
#include "analysis/totals.h"
#include "base/units.h"
#include "cli/output/message_output.h"
#include "cli/output/outline.h"
#include "cli/output/output_file.h"
#include "model/object.h"

size_t page_limit(Recording *recording, size_t count, size_t most, const char *which,
                  const char *noun) {
    if (count <= most)
        return count;
    *LIST_PUSH(recording->notes) = arena_printf(
        &recording->arena, "the page has the %s %s of %s; the commands and exports have all", which,
        count_text(most).text, counted(count, noun).text);
    return most;
}

static void write_crash(Json *json, const Process *process) {
    static const char *const tones[TONE_COUNT] = {
        [TONE_PLAIN] = "plain",
        [TONE_HEADING] = "heading",
        [TONE_BAD] = "bad",
        [TONE_FAINT] = "faint",
    };
    Crash crash;
    Outline outline = {0};
    crash_make(&crash, process);
    outline_crash(&outline, &crash);
    outline_last_events(&outline, &crash);
    json_string(json, "incident", crash.incident ? incident_word(crash.incident) : NULL);
    json_bool(json, "ended_badly", process_ended_badly(process));
    json_array(json, "crash");
    for (size_t i = 0; i < outline.lines.count; i++) {
        const OutlineLine *line = &outline.lines.items[i];
        json_object(json, NULL);
        json_number(json, "depth", line->depth);
        json_string(json, "tone", tones[line->tone]);
        json_string(json, "text", line->text);
        json_string(json, "state", line->state);
        json_number_or_null(json, "id", line->object ? object_capture_id(line->object) : 0,
                            line->object != NULL);
        json_end_object(json);
    }
    json_end_array(json);
    outline_free(&outline);
    crash_free(&crash);
}

static void write_processes(Json *json, const Recording *recording) {
    json_array(json, "processes");
    for (size_t i = 0; i < recording->processes.count; i++) {
        const Process *process = recording->processes.items[i];
        json_object(json, NULL);
        json_number(json, "pid", process->header.pid);
        json_string(json, "program", process->header.program);
        json_string(json, "command_line", process->header.command_line);
        json_string(json, "api", process_api_word(process));
        write_crash(json, process);
        json_end_object(json);
    }
    json_end_array(json);
}

static void write_finding(Json *json, Recording *recording, const char *key,
                          const ObjectList *list) {
    Groups groups;
    groups_make(&groups, list);
    json_object(json, key);
    json_number(json, "count", list->count);
    json_number(json, "bytes", memory_of_objects(list));
    json_array(json, "groups");
    size_t shown =
        page_limit(recording, groups.list.count, PAGE_MOST_GROUPS, "largest", "leak group");
    for (const Group *group = groups.list.items; shown > 0; shown--, group++) {
        json_object(json, NULL);
        json_number(json, "id", object_capture_id(group->first));
        json_string(json, "type", object_type_name(group->first));
        json_number(json, "count", group->count);
        json_number(json, "bytes", group->bytes);
        json_string(json, "parts", group_parts_text(group));
        json_string(json, "pattern", group->pattern);
        json_bool(json, "inferred", group->is_inferred);
        json_end_object(json);
    }
    json_end_array(json);
    json_end_object(json);
    groups_free(&groups);
}

static void write_findings(Json *json, Recording *recording) {
    Findings findings;
    findings_make(&findings, recording,
                  ~(FINDING_BIT(FINDING_UNNAMED) | FINDING_BIT(FINDING_GROWTH)), NULL);
    write_finding(json, recording, "leaked", &findings.objects[FINDING_LEAKS]);
    write_finding(json, recording, "left_live", &findings.objects[FINDING_LIVE]);
    json_number(json, "errors", findings.counts[FINDING_ERRORS]);
    findings_free(&findings);
}

static void write_series(Json *json, const Recording *recording) {
    Series *series = series_make(recording);
    json_object(json, "series");
    json_number(json, "first_ns", series->first_ns);
    json_number(json, "step_ns", series->step_ns);
    for (int which = 0; which < 2; which++) {
        json_array(json, which ? "bytes" : "objects");
        for (size_t i = 0; i < SERIES_SAMPLES; i++)
            json_number(json, NULL, which ? series->bytes[i] : series->objects[i]);
        json_end_array(json);
    }
    json_end_object(json);
    free(series);
}

static void write_messages(Json *json, Recording *recording) {
    MessageLog log;
    message_log_make(&log, recording, CAPTURE_SEVERITY_VERBOSE, FOLD_EQUAL);
    size_t room = page_limit(recording, log.list.count, PAGE_MOST_MESSAGES, "gravest", "message");
    json_array(json, "messages");
    for (int severity = CAPTURE_SEVERITY_COUNT; severity-- > 0;) {
        for (size_t i = 0; i < log.list.count && room > 0; i++) {
            if (log.list.items[i].facts.severity != severity)
                continue;
            json_object(json, NULL);
            json_message(json, &log.list.items[i]);
            json_end_object(json);
            room--;
        }
    }
    json_end_array(json);
    message_log_free(&log);
}

static void write_strings(Json *json, const char *key, const StringList *list) {
    json_array(json, key);
    for (size_t i = 0; i < list->count; i++)
        json_string(json, NULL, list->items[i]);
    json_end_array(json);
}

void page_data(Json *json, Recording *recording) {
    Totals totals = totals_make(recording);
    uint32_t options = recording_options(recording);
    json_object(json, NULL);
    json_bool(json, "running", recording_is_running(recording));
    json_string(json, "reservation", recording_reservation(recording));
    json_bool(json, "gpu_time", options & CAPTURE_OPTION_GPU_TIME);
    json_bool(json, "validated", options & CAPTURE_OPTION_VALIDATE);
    json_bool(json, "stacks", options & CAPTURE_OPTION_STACKS);
    json_number(json, "created", totals.objects);
    json_number(json, "named_percent", totals.named_percent);
    json_number(json, "frame_count", totals.frames);
    json_number(json, "peak_bytes", totals.peak_bytes);
    write_processes(json, recording);
    write_findings(json, recording);
    write_series(json, recording);
    write_messages(json, recording);
    page_objects(json, recording);
    page_memory(json, recording);
    page_timeline(json, recording);
    write_strings(json, "problems", &recording->problems);
    write_strings(json, "notes", &recording->notes);
    json_end_line(json);
}

bool page_write(Recording *recording, const char *path) {
    OutputFile file;
    if (!output_file_open(&file, path))
        return false;
    Json json = {.stream = file.stream};
    fwrite(page_before_data.data, 1, page_before_data.size, file.stream);
    page_data(&json, recording);
    json_finish(&json);
    fwrite(page_after_data.data, 1, page_after_data.size, file.stream);
    return output_file_close(&file, true);
}
