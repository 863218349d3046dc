#include "cli/summary.h"
#include "analysis/findings.h"
#include "analysis/units.h"
#include "cli/excuses.h"
#include "cli/group_table.h"
#include "cli/message_output.h"
#include "cli/query.h"

static const char *const gate_words[GATE_COUNT] = {"leaks", "live", "errors", "unnamed"};

enum {
    ERRORS_IN_SUMMARY = 3
};

static bool parse_list(const char *list, unsigned *gates) {
    do {
        size_t length = strcspn(list, ", ");
        int gate = 0;
        while (gate < GATE_COUNT &&
               (strlen(gate_words[gate]) != length || memcmp(list, gate_words[gate], length) != 0))
            gate++;
        if (gate == GATE_COUNT) {
            os_say("--fail-on cannot be \"%.*s\"; allowed, with commas between: " GATE_WORDS,
                   (int)length, list);
            return false;
        }
        *gates |= 1U << gate;
        list += length + strspn(list + length, ", ");
    } while (*list);
    return true;
}

bool gates_parse(const Arguments *arguments, unsigned *gates) {
    *gates = 0;
    const char *list;
    for (size_t i = 0; (list = arguments_option_at(arguments, "fail-on", i)); i++)
        if (!parse_list(list, gates))
            return false;
    return true;
}

static void print_totals(const Recording *recording) {
    Totals totals = findings_totals(recording);
    Text processes = {0};
    if (recording->processes.count > 1)
        text_printf(&processes, " in %zu processes", recording->processes.count);
    terminal_line(stderr, STYLE_PLAIN, "%s (%u%% named)%s, %s, peak %s",
                  counted(totals.objects, "object").text,
                  (unsigned)(totals.known ? totals.named * 100 / totals.known : 0),
                  must_string(&processes), counted(totals.frames, "frame").text,
                  size_text(totals.peak_bytes).text);
    text_free(&processes);
}

typedef struct Summary {
    Recording recording;
    Suppressions *suppressions;
    uint64_t suppressed;
    uint64_t counts[GATE_COUNT];
} Summary;

static uint64_t print_finding(Summary *summary, Finding finding, Style style, const char *what,
                              GroupsShown shown) {
    EntityList list = {0};
    findings_collect(&summary->recording, finding, &list);
    summary->suppressed += suppressions_filter(summary->suppressions, &list);
    print_groups(stderr, &list, style, what, shown);
    free(list.items);
    return list.count;
}

static uint64_t print_errors(Summary *summary) {
    uint64_t count = messages_ever(&summary->recording, CAPTURE_SEVERITY_ERROR);
    if (!count)
        return 0;
    MessageLog log;
    message_log_make(&log, &summary->recording, CAPTURE_SEVERITY_ERROR, FOLD_EQUAL);
    uint64_t suppressed = suppressions_filter_messages(summary->suppressions, &log);
    summary->suppressed += suppressed;
    count -= suppressed < count ? suppressed : count;
    if (count)
        terminal_line(stderr, STYLE_BAD, "%s", counted(count, "error").text);
    Interner ids = {0};
    for (size_t i = 0; i < log.list.count && ids.keys.count < ERRORS_IN_SUMMARY; i++) {
        const LoggedMessage *message = &log.list.items[i];
        size_t shown = ids.keys.count;
        if (intern(&ids, 0, message->id.data, message->id.size) == shown)
            print_message(stderr, message, true);
    }
    interner_free(&ids);
    message_log_free(&log);
    return count;
}

static bool judge(const Summary *summary, unsigned gates, bool is_whole) {
    bool trips = false;
    for (int gate = 0; gate < GATE_COUNT; gate++) {
        if (!(gates & 1U << gate) || !summary->counts[gate])
            continue;
        terminal_line(stderr, STYLE_BAD, "--fail-on %s: %s found", gate_words[gate],
                      count_text(summary->counts[gate]).text);
        trips = true;
    }
    if (gates && !trips && !is_whole)
        terminal_line(stderr, STYLE_BAD, "--fail-on cannot pass: the run was not recorded whole");
    return trips || (gates && !is_whole);
}

static void print_next_step(const char *folder) {
    Text quoted = {0};
    terminal_quote_for_shell(&quoted, folder);
    terminal_line(stderr, STYLE_PLAIN, "next: gpunames view %s", must_string(&quoted));
    text_free(&quoted);
}

bool summary_print(const char *folder, unsigned gates, Suppressions *suppressions) {
    Summary summary = {.suppressions = suppressions};
    if (!folder || !query_open(&summary.recording, folder, LOAD_OBJECTS))
        return judge(&summary, gates, false);
    bool is_whole = recording_is_whole(&summary.recording);
    bool is_running = recording_is_running(&summary.recording);
    print_totals(&summary.recording);
    summary.counts[GATE_LEAKS] =
        print_finding(&summary, FINDING_LEAKED, STYLE_BAD, "leaked", SHOW_LARGEST);
    summary.counts[GATE_LIVE] = print_finding(&summary, FINDING_LIVE, STYLE_WARNING,
                                              "still live when the program ended", SHOW_LARGEST);
    if (!summary.counts[GATE_LEAKS] && !summary.counts[GATE_LIVE])
        terminal_line(stderr, STYLE_GOOD, "no leaks%s", recording_reservation(&summary.recording));
    summary.counts[GATE_ERRORS] = print_errors(&summary);
    if (gates & 1U << GATE_UNNAMED)
        summary.counts[GATE_UNNAMED] =
            print_finding(&summary, FINDING_UNNAMED, STYLE_WARNING, "had no name", SHOW_ALL);
    if (gates & 1U << GATE_ERRORS &&
        recording_faults(&summary.recording) & CAPTURE_FAULT_NO_VALIDATION)
        is_whole = false;
    excuses_report(suppressions, summary.suppressed, RULES_FOR_OBJECTS | RULES_FOR_MESSAGES);
    query_close(&summary.recording);
    bool trips = judge(&summary, gates, is_whole && !is_running);
    print_next_step(folder);
    return trips;
}
