#include "cli/output/summary.h"
#include "analysis/gates.h"
#include "analysis/totals.h"
#include "base/say.h"
#include "base/units.h"
#include "cli/output/group_table.h"
#include "cli/output/message_output.h"
#include "cli/query.h"
#include "cli/suppression_option.h"

enum {
    ERRORS_IN_SUMMARY = 3
};

static bool parse_list(const char *list, unsigned *gates) {
    do {
        size_t length = strcspn(list, ", ");
        int gate = 0;
        while (gate < FINDING_KIND_COUNT && (strlen(finding_words[gate]) != length ||
                                             memcmp(list, finding_words[gate], length) != 0))
            gate++;
        if (gate == FINDING_KIND_COUNT) {
            say("--fail-on cannot be \"%.*s\"; allowed, with commas between: " GATE_WORDS,
                (int)length, list);
            return false;
        }
        *gates |= FINDING_BIT(gate);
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
    Totals totals = totals_make(recording);
    Text processes = {0};
    if (recording->processes.count > 1)
        text_printf(&processes, " in %zu processes", recording->processes.count);
    terminal_line(stderr, STYLE_PLAIN, "%s (%u%% named)%s, %s, peak %s",
                  counted(totals.objects, "object").text, totals.named_percent,
                  must_string(&processes), counted(totals.frames, "frame").text,
                  size_text(totals.peak_bytes).text);
    text_free(&processes);
}

static void print_errors(const Findings *findings) {
    if (findings->counts[FINDING_ERRORS])
        terminal_line(stderr, STYLE_BAD, "%s",
                      counted(findings->counts[FINDING_ERRORS], "error").text);
    Interner ids = {0};
    for (size_t i = 0; i < findings->errors.list.count && ids.keys.count < ERRORS_IN_SUMMARY; i++) {
        const LoggedMessage *message = &findings->errors.list.items[i];
        size_t shown = ids.keys.count;
        if (intern(&ids, 0, message->id.data, message->id.size) == shown)
            print_message(stderr, message, true);
    }
    interner_free(&ids);
}

static void print_findings(const Recording *recording, const Findings *findings) {
    print_groups(stderr, &findings->objects[FINDING_LEAKS], STYLE_BAD, "leaked", SHOW_LARGEST);
    print_groups(stderr, &findings->objects[FINDING_LIVE], STYLE_WARNING,
                 "still live when the program ended", SHOW_LARGEST);
    if (!findings->counts[FINDING_LEAKS] && !findings->counts[FINDING_LIVE])
        terminal_line(stderr, STYLE_GOOD, "no leaks%s", recording_reservation(recording));
    print_errors(findings);
    print_groups(stderr, &findings->objects[FINDING_UNNAMED], STYLE_WARNING, "had no name",
                 SHOW_ALL);
}

static void print_verdict(const Verdict *verdict, const Findings *findings) {
    for (FindingKind kind = 0; kind < FINDING_KIND_COUNT; kind++)
        if (verdict->found[kind])
            terminal_line(stderr, STYLE_BAD, "--fail-on %s: %s found%s", finding_words[kind],
                          count_text(verdict->found[kind]).text,
                          verdict->found[kind] > findings->counts[kind]
                              ? ", with validation's reports of the leaks above"
                              : "");
    if (verdict->unseen)
        terminal_line(stderr, STYLE_BAD, "--fail-on cannot pass: %s", verdict->unseen);
}

static void print_next_step(const char *folder) {
    Text quoted = {0};
    terminal_quote_for_shell(&quoted, folder);
    terminal_line(stderr, STYLE_PLAIN, "next: gpunames view %s", must_string(&quoted));
    text_free(&quoted);
}

bool summary_print(const char *folder, bool has_unmarked_gap, unsigned gates,
                   Suppressions *suppressions) {
    Recording recording = {0};
    Findings findings;
    bool is_open = folder && query_open(&recording, folder, LOAD_OBJECTS);
    if (has_unmarked_gap)
        recording.faults |= CAPTURE_FAULT_STOPPED;
    findings_make(&findings, &recording, gates | ~FINDING_BIT(FINDING_UNNAMED), suppressions);
    Verdict verdict = gates_judge(&recording, &findings, gates);
    if (is_open) {
        print_totals(&recording);
        print_findings(&recording, &findings);
        suppressions_print_use(suppressions, RULES_FOR_OBJECTS | RULES_FOR_MESSAGES);
        query_close(&recording);
    }
    print_verdict(&verdict, &findings);
    findings_free(&findings);
    if (is_open)
        print_next_step(folder);
    return verdict.has_failed;
}
