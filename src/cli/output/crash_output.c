#include "cli/output/crash_output.h"
#include "cli/output/outline.h"
#include "cli/output/terminal.h"
#include "model/recording.h"

enum {
    DEEPEST_INDENT = 30
};

void print_crash(FILE *stream, const Crash *crash) {
    static const Style styles[TONE_COUNT] = {
        [TONE_PLAIN] = STYLE_PLAIN,
        [TONE_HEADING] = STYLE_STRONG,
        [TONE_BAD] = STYLE_BAD,
        [TONE_FAINT] = STYLE_FAINT,
    };
    Outline outline = {0};
    outline_crash(&outline, crash);
    outline_last_events(&outline, crash);
    for (size_t i = 0; i < outline.lines.count; i++) {
        const OutlineLine *line = &outline.lines.items[i];
        const char *state =
            line->state == work_state_words[WORK_NOT_STARTED] ? "not started" : line->state;
        terminal_line(stream, styles[line->tone], "%*s%s%s%s%s",
                      2 * (int)(line->depth < DEEPEST_INDENT ? line->depth : DEEPEST_INDENT), "",
                      state ? "[" : "", state ? state : "", state ? "] " : "", line->text);
    }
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
        print_crash(stderr, &crash);
        crash_free(&crash);
    }
    recording_free(&recording);
}
