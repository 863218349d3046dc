#include "cli/output/summary.h"
#include "analysis/engines.h"
#include "analysis/gates.h"
#include "analysis/labels/advice.h"
#include "analysis/totals.h"
#include "base/units.h"
#include "cli/output/budget_output.h"
#include "cli/output/frames/cause_output.h"
#include "cli/output/group_table.h"
#include "cli/output/message_output.h"
#include "cli/output/refusal_output.h"
#include "cli/query.h"

enum {
    LINES_OF_AN_ERROR = 3,
    FEWEST_LINES = 2, /* A heading and a row. */
};

static void print_totals(const Recording *recording) {
    Totals totals = totals_make(recording);
    bool is_under_one = totals.has_names && !totals.named_percent;
    Text processes = {0};
    if (recording->processes.count > 1)
        text_printf(&processes, " in %zu processes", recording->processes.count);
    terminal_line(stderr, STYLE_PLAIN, "%s (%s%u%% named)%s, %s, peak %s",
                  counted(totals.objects, "object").text, is_under_one ? "under " : "",
                  is_under_one ? 1 : totals.named_percent, must_string(&processes),
                  counted(totals.frames, "frame").text, size_text(totals.peak_bytes).text);
    text_free(&processes);
}

static size_t print_errors(const Findings *findings, size_t most_lines) {
    if (!findings->counts[FINDING_ERRORS])
        return 0;
    MessagesById ids;
    message_log_group(&findings->errors, &ids);
    size_t room = most_lines > LINES_OF_AN_ERROR ? (most_lines - 1) / LINES_OF_AN_ERROR : 1;
    size_t shown = ids.count < room ? ids.count : room;
    terminal_line(stderr, STYLE_BAD, "%s%s",
                  counted(findings->counts[FINDING_ERRORS], "error").text,
                  shown < ids.count ? "; gpunames messages lists all" : "");
    size_t lines = 1;
    for (size_t i = 0; i < shown; i++)
        lines += print_message_briefly(stderr, ids.items[i].messages.items[0], ids.items[i].count,
                                       LINES_OF_AN_ERROR);
    messages_by_id_free(&ids);
    return lines;
}

/* The lines that are left, for the sections that are still to come. */
typedef struct Room {
    size_t lines, sections;
} Room;

static size_t share_of(const Room *room) {
    size_t share = room->sections ? room->lines / room->sections : 0;
    return share > FEWEST_LINES ? share : FEWEST_LINES;
}

static void use_lines(Room *room, size_t lines) {
    room->lines -= lines < room->lines ? lines : room->lines;
    room->sections -= lines > 0 && room->sections > 0;
}

/* What leaked has its row already, unless the gate on growth needs it named. */
static Growth growth_to_show(const Findings *findings, unsigned gates) {
    Growth shown = {0};
    for (size_t i = 0; i < findings->growth.groups.count; i++)
        if (gates & FINDING_BIT(FINDING_GROWTH) || !findings->growth.groups.items[i].has_leaked)
            *LIST_PUSH(shown.groups) = findings->growth.groups.items[i];
    return shown;
}

/* The worst comes first. Many programs end without tearing down, so that is one line. */
static void print_findings(const Recording *recording, const Findings *findings, unsigned gates) {
    static const char left_live[] = "still live when the program ended";
    const uint64_t *counts = findings->counts;
    Growth growth = growth_to_show(findings, gates);
    bool lists_live = counts[FINDING_LIVE] && gates & FINDING_BIT(FINDING_LIVE);
    const char *advice = engine_advice(recording);
    /* The totals, the next step, and what is live or that nothing is. */
    size_t other_lines = 3 + recording->notes.count + (gates != 0) + (advice != NULL) +
                         (findings->slow_frames.count > 0);
    Room room = {.lines = SUMMARY_LINES > other_lines ? SUMMARY_LINES - other_lines : 0,
                 .sections = (counts[FINDING_ERRORS] > 0) + (counts[FINDING_LEAKS] > 0) +
                             (counts[FINDING_REFUSED] > 0) + (growth.groups.count > 0) +
                             lists_live};
    use_lines(&room, print_errors(findings, share_of(&room)));
    if (counts[FINDING_REFUSED])
        use_lines(&room, print_refusal(stderr, &findings->refusals.items[0],
                                       counts[FINDING_REFUSED] - 1, share_of(&room)));
    use_lines(&room, print_leaks(stderr, findings, share_of(&room) - 1));
    use_lines(&room, print_growth(stderr, &growth, share_of(&room) - 1));
    if (lists_live)
        print_groups(stderr, &findings->objects[FINDING_LIVE], STYLE_WARNING, left_live,
                     share_of(&room) - 1);
    else if (counts[FINDING_LIVE])
        print_groups_in_one_line(stderr, &findings->objects[FINDING_LIVE], STYLE_WARNING,
                                 left_live);
    else if (!counts[FINDING_LEAKS] && !counts[FINDING_GROWTH])
        terminal_line(stderr, STYLE_GOOD, "no leaks%s", recording_reservation(recording));
    print_groups(stderr, &findings->objects[FINDING_UNNAMED], STYLE_WARNING, "had no name",
                 GROUPS_ALL);
    print_slow_frames(stderr, &findings->slow_frames);
    if (advice)
        terminal_line(stderr, STYLE_PLAIN, "few names: %s", advice);
    free(growth.groups.items);
}

/* A note's later clauses only give advice, which the other commands repeat. */
static void shorten_notes(Recording *recording) {
    const size_t room = SUMMARY_COLUMNS - strlen("gpunames: note: ");
    for (size_t i = 0; i < recording->notes.count; i++) {
        const char *note = recording->notes.items[i];
        const char *end = strlen(note) > room ? strstr(note, "; ") : NULL;
        for (const char *next;
             end && (next = strstr(end + 1, "; ")) && (size_t)(next - note) <= room;)
            end = next;
        if (end)
            recording->notes.items[i] = arena_copy(&recording->arena, note, (size_t)(end - note));
    }
}

static void print_verdict(const Verdict *verdict, const Findings *findings, unsigned gates) {
    for (FindingKind kind = 0; kind < FINDING_KIND_COUNT; kind++)
        if (verdict->found[kind])
            terminal_line(stderr, STYLE_BAD, "--fail-on %s: %s found%s", finding_words[kind],
                          count_text(verdict->found[kind]).text,
                          verdict->found[kind] > findings->counts[kind]
                              ? ", with validation's reports of the leaks above"
                              : "");
    if (gates & FINDING_BIT(FINDING_GROWTH) && findings->growth.processes_too_short)
        terminal_line(stderr, STYLE_WARNING,
                      "--fail-on growth: a process was too short to show any");
    if (verdict->unseen)
        terminal_line(stderr, STYLE_BAD, "--fail-on cannot pass: %s", verdict->unseen);
}

static void print_next_step(const char *folder) {
    Text quoted = {0};
    terminal_quote_for_shell(&quoted, folder);
    terminal_line(stderr, STYLE_PLAIN, "next: gpunames view %s", must_string(&quoted));
    text_free(&quoted);
}

static void write_json(const Verdict *verdict, unsigned gates, const BudgetResults *budgets) {
    Json json = {.stream = stdout};
    for (FindingKind kind = 0; kind < FINDING_KIND_COUNT; kind++) {
        if (!(gates & FINDING_BIT(kind)))
            continue;
        json_object(&json, NULL);
        json_string(&json, "kind", "gate");
        json_string(&json, "rule", finding_words[kind]);
        json_string(&json, "outcome",
                    verdict->found[kind] ? "fails"
                    : verdict->unseen    ? "not judged"
                                         : "holds");
        json_string(&json, "reason", verdict->unseen);
        json_number(&json, "value", verdict->found[kind]);
        json_end_line(&json);
    }
    json_budget_results(&json, budgets);
    json_finish(&json);
}

bool summary_print(Recording *recording, Checks *checks, bool writes_json) {
    unsigned gates = checks->gates;
    bool is_open = recording->processes.count > 0;
    Findings findings;
    findings_make(&findings, recording, gates | ~FINDING_BIT(FINDING_UNNAMED),
                  &checks->suppressions);
    Verdict verdict = gates_judge(recording, &findings, gates);
    if (is_open) {
        passes_advice_note(recording);
        print_totals(recording);
        print_findings(recording, &findings, gates);
        shorten_notes(recording);
        suppressions_print_use(&checks->suppressions, RULES_FOR_OBJECTS | RULES_FOR_MESSAGES);
        query_say_notes(recording);
    }
    print_verdict(&verdict, &findings, gates);
    BudgetResults budgets;
    budgets_judge(&budgets, &checks->budgets, recording,
                  checks->has_baseline ? &checks->baseline : NULL);
    print_budget_results(&budgets);
    query_say_cuts(recording);
    query_say_cuts(&checks->baseline);
    if (writes_json)
        write_json(&verdict, gates, &budgets);
    if (is_open)
        print_next_step(recording->path);
    bool has_failed = verdict.has_failed || budgets.has_failed;
    budget_results_free(&budgets);
    findings_free(&findings);
    return has_failed;
}
