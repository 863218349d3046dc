/* Writes the processes, with a crash report for each that has something to report. */
#include "analysis/frames/stuck_threads.h"
#include "cli/output/outline.h"
#include "cli/page/parts.h"

static void write_outline(Page *page, const Outline *outline) {
    static const char *const tones[TONE_COUNT] = {
        [TONE_PLAIN] = "plain",
        [TONE_HEADING] = "heading",
        [TONE_BAD] = "bad",
        [TONE_FAINT] = "faint",
    };
    Json *json = page->json;
    json_array(json, "crash");
    for (size_t i = 0; i < outline->lines.count; i++) {
        const OutlineLine *line = &outline->lines.items[i];
        json_object(json, NULL);
        json_number(json, "depth", line->depth);
        json_string(json, "tone", tones[line->tone]);
        json_string(json, "text", line->text);
        json_string(json, "state", line->state);
        page_object(page, "id", line->object);
        json_end_object(json);
    }
    json_end_array(json);
}

static void write_crash(Page *page, const Process *process) {
    Crash crash = {0};
    Outline outline = {0};
    StuckThreads stuck = {0};
    if (process->header.incidents || process_ended_badly(process)) {
        crash_make(&crash, process);
        outline_crash(&outline, &crash);
        outline_last_events(&outline, &crash);
        stuck_threads_find(&stuck, process);
    }
    Json *json = page->json;
    json_string(json, "incident", crash.incident ? incident_word(crash.incident) : NULL);
    json_bool(json, "resumed", crash.incident && crash.incident->has_resumed);
    json_bool(json, "stuck", stuck.list.count && stuck.list.items->state == CAPTURE_WAIT_STUCK);
    json_bool(json, "ended_badly", process_ended_badly(process));
    write_outline(page, &outline);
    stuck_threads_free(&stuck);
    outline_free(&outline);
    crash_free(&crash);
}

void page_processes(Page *page) {
    Json *json = page->json;
    json_array(json, "processes");
    for (size_t i = 0; i < page->recording->processes.count; i++) {
        const Process *process = page->recording->processes.items[i];
        json_object(json, NULL);
        json_number(json, "pid", process->header.pid);
        json_string(json, "program", process->header.program);
        json_string(json, "command_line", process->header.command_line);
        json_string(json, "api", process_api_word(process));
        write_crash(page, process);
        json_end_object(json);
    }
    json_end_array(json);
}
