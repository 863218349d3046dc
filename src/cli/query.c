#include "cli/query.h"
#include "base/say.h"
#include "cli/output/terminal.h"

static void say_all(const StringList *lines, Style style, const char *prefix) {
    for (size_t i = 0; i < lines->count; i++)
        terminal_line(stderr, style, "%s%s", prefix, lines->items[i]);
}

bool query_choose(const char *given, Text *path) {
    if (given)
        text_append_string(path, given);
    else if (!recording_find_newest(path))
        say("there is no capture in the working folder; name one, or record one with: "
            "gpunames run -- PROGRAM");
    return given || path->length;
}

bool query_open(Recording *recording, const char *path, unsigned parts) {
    Text chosen = {0};
    if (!query_choose(path, &chosen))
        return false;
    bool opened = recording_open(recording, must_string(&chosen), parts);
    text_free(&chosen);
    if (!opened)
        query_close(recording);
    return opened;
}

/* Only modules that a printed call site lay in have been opened. */
static void say_missing_symbols(const Recording *recording) {
    Interner said = {0};
    for (size_t at = 0; at < recording->processes.count; at++) {
        const Process *process = recording->processes.items[at];
        for (size_t i = 0; i < process->modules.count; i++) {
            const Module *module = &process->modules.items[i];
            size_t count = said.keys.count;
            if (module->problem && intern(&said, 0, module->path, strlen(module->path)) == count)
                terminal_line(stderr, STYLE_WARNING, "note: no %s for %s: %s", module->lack,
                              module->path, module->problem);
        }
    }
    interner_free(&said);
}

void query_say_notes(Recording *recording) {
    recording_note_cuts(recording);
    say_missing_symbols(recording);
    say_all(&recording->notes, STYLE_WARNING, "note: ");
    say_all(&recording->problems, STYLE_BAD, "");
}

void query_say_cuts(Recording *recording) {
    size_t said = recording->problems.count;
    recording_note_cuts(recording);
    for (size_t i = said; i < recording->problems.count; i++)
        terminal_line(stderr, STYLE_BAD, "%s", recording->problems.items[i]);
}

int query_close(Recording *recording) {
    query_say_notes(recording);
    int status = recording->problems.count ? EXIT_TROUBLE : 0;
    recording_free(recording);
    return status;
}

bool query_parse_moment(const char *text, Moment *moment) {
    if (!text || moment_parse(text, moment))
        return true;
    say("\"%s\" is not a moment; write one like " MOMENT_FORMS, text);
    return false;
}

bool query_check_moment(Recording *recording, const char *text, Moment moment) {
    return query_check_history(recording, text, moment, CAPTURE_HISTORY_OBJECTS);
}

bool query_check_history(Recording *recording, const char *text, Moment moment,
                         CaptureHistoryKind kind) {
    const char *problem = moment_check_history(recording, moment, kind);
    if (problem)
        say("cannot show %s: %s", text, problem);
    return !problem;
}
