#include "cli/output/crash_output.h"
#include "cli/output/frames/outline_threads.h"
#include "cli/output/terminal.h"
#include "model/recording.h"

enum {
    DEEPEST_INDENT = 30
};

static void print_outline(FILE *stream, const Outline *outline) {
    static const Style styles[TONE_COUNT] = {
        [TONE_PLAIN] = STYLE_PLAIN,
        [TONE_HEADING] = STYLE_STRONG,
        [TONE_BAD] = STYLE_BAD,
        [TONE_FAINT] = STYLE_FAINT,
    };
    for (size_t i = 0; i < outline->lines.count; i++) {
        const OutlineLine *line = &outline->lines.items[i];
        const char *state =
            line->state == work_state_words[WORK_NOT_STARTED] ? "not started" : line->state;
        terminal_line(stream, styles[line->tone], "%*s%s%s%s%s",
                      2 * (int)(line->depth < DEEPEST_INDENT ? line->depth : DEEPEST_INDENT), "",
                      state ? "[" : "", state ? state : "", state ? "] " : "", line->text);
    }
}

void print_crash(FILE *stream, const Crash *crash) {
    Outline outline = {0};
    outline_crash(&outline, crash);
    outline_last_events(&outline, crash);
    print_outline(stream, &outline);
    outline_free(&outline);
}

/* Where only a thread is stuck, the GPU's work has nothing to add. */
static void print_stuck_threads(const Process *process) {
    Outline outline = {0};
    outline_stuck_threads(&outline, process);
    print_outline(stderr, &outline);
    outline_free(&outline);
}

void print_incidents(const char *path) {
    Recording recording;
    recording_open(&recording, path, LOAD_OBJECTS);
    for (size_t i = 0; i < recording.processes.count; i++) {
        if (!recording.processes.items[i]->header.incidents)
            continue;
        Crash crash;
        crash_make(&crash, recording.processes.items[i]);
        if (crash.incidents.count)
            print_crash(stderr, &crash);
        else
            print_stuck_threads(crash.process);
        crash_free(&crash);
    }
    recording_free(&recording);
}
