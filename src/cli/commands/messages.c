#include "base/say.h"
#include "base/text.h"
#include "base/units.h"
#include "cli/output/message_output.h"
#include "cli/output/terminal.h"
#include "cli/query.h"
#include "cli/suppression_option.h"
#include "cli/wrappers_option.h"

enum {
    TEXTS_OF_AN_ID = 2,
    TEXTS_WITHOUT_ID = 50 /* of each severity */
};

static const Option *options(void) {
    static const Option list[] = {
        {.name = "severity",
         .value_name = "S",
         .help = "only this and worse: verbose, info, warning or error"},
        {.name = "all", .help = "list every text, not only the first two of an id"},
        OPTION_SUPPRESSIONS,
        OPTION_WRAPPERS,
        OPTION_JSON,
        {0},
    };
    return list;
}

static bool parse_severity(const char *word, CaptureSeverity *least) {
    *least = CAPTURE_SEVERITY_VERBOSE;
    while (word && *least < CAPTURE_SEVERITY_COUNT &&
           !text_equal_ignoring_case(word, severity_words[*least]))
        ++*least;
    if (*least == CAPTURE_SEVERITY_COUNT)
        say("--severity cannot be \"%s\"; allowed: verbose, info, warning, error", word);
    return *least < CAPTURE_SEVERITY_COUNT;
}

static void print_json(const MessageLog *log) {
    Json json = {.stream = stdout};
    for (size_t i = 0; i < log->list.count; i++) {
        json_object(&json, NULL);
        json_message(&json, &log->list.items[i]);
        json_end_line(&json);
    }
    json_finish(&json);
}

/* The messages of one severity that have no id. */
typedef struct WithoutId {
    size_t texts;
    uint64_t left_out;
} WithoutId;

static void print_left_out(const WithoutId without_id[CAPTURE_SEVERITY_COUNT]) {
    for (CaptureSeverity severity = 0; severity < CAPTURE_SEVERITY_COUNT; severity++)
        if (without_id[severity].left_out)
            terminal_line(
                stdout, STYLE_FAINT,
                "and %s more of severity %s without an id, with %s; --all lists them",
                count_text(without_id[severity].left_out).text, severity_words[severity],
                counted(without_id[severity].texts - TEXTS_WITHOUT_ID, "other text").text);
}

static void print_by_id(const MessageLog *log, bool shows_all) {
    MessagesById groups;
    WithoutId without_id[CAPTURE_SEVERITY_COUNT] = {0};
    message_log_group(log, &groups);
    for (size_t at = 0; at < groups.count; at++) {
        const MessagesOfId *group = &groups.items[at];
        const LoggedMessage *first = group->messages.items[0];
        WithoutId *others = &without_id[first->facts.severity];
        if (!shows_all && !first->id.size && ++others->texts > TEXTS_WITHOUT_ID) {
            others->left_out += group->count;
            continue;
        }
        size_t shown = shows_all || group->messages.count <= TEXTS_OF_AN_ID + 1
                           ? group->messages.count
                           : TEXTS_OF_AN_ID;
        uint64_t left = group->count;
        for (size_t i = 0; i < shown; i++) {
            print_message(stdout, group->messages.items[i]);
            left -= group->messages.items[i]->count;
        }
        if (shown < group->messages.count)
            terminal_line(stdout, STYLE_FAINT, "and %s more of this id, with %s; --all lists them",
                          count_text(left).text,
                          counted(group->messages.count - shown, "other text").text);
    }
    print_left_out(without_id);
    messages_by_id_free(&groups);
}

static void note_dropped(Recording *recording, const MessageLog *log, CaptureSeverity least) {
    uint64_t ever = 0;
    uint64_t kept = 0;
    for (CaptureSeverity severity = least; severity < CAPTURE_SEVERITY_COUNT; severity++)
        ever += messages_ever(recording, severity);
    for (size_t i = 0; i < log->list.count; i++)
        kept += log->list.items[i].count;
    if (ever > kept && !recording_is_running(recording))
        *LIST_PUSH(recording->notes) =
            arena_printf(&recording->arena, "the capture no longer has %s",
                         counted(ever - kept, "message").text);
}

static int print_messages(Recording *recording, CaptureSeverity least, const Arguments *arguments,
                          Suppressions *suppressions) {
    bool wants_json = arguments_option(arguments, "json");
    bool shows_all = arguments_option(arguments, "all");
    MessageLog log;
    /* A rule may match only some objects, so messages of one text are folded after the rules. */
    bool needs_objects = wants_json || suppressions->rules.count;
    message_log_make(&log, recording, least, needs_objects ? FOLD_EQUAL : FOLD_EQUAL_TEXT);
    note_dropped(recording, &log, least);
    suppressions_filter_messages(suppressions, &log);
    if (wants_json)
        print_json(&log);
    else if (needs_objects)
        message_log_fold_texts(&log);
    if (!wants_json)
        print_by_id(&log, shows_all);
    if (!wants_json && !log.list.count)
        terminal_line(stdout, STYLE_GOOD, "no messages%s%s", recording_reservation(recording),
                      recording_options(recording) & CAPTURE_OPTION_VALIDATE
                          ? ""
                          : "; run --validate adds Khronos validation's");
    suppressions_print_use(suppressions, RULES_FOR_MESSAGES);
    message_log_free(&log);
    return query_close(recording);
}

static int run(const Arguments *arguments) {
    CaptureSeverity least;
    Suppressions suppressions;
    if (!parse_severity(arguments_option(arguments, "severity"), &least) ||
        !suppressions_load_option(&suppressions, arguments))
        return EXIT_USAGE;
    Recording recording;
    int status = EXIT_TROUBLE;
    if (query_open(&recording, arguments->operands.items[0], LOAD_OBJECTS))
        status = print_messages(&recording, least, arguments, &suppressions);
    suppressions_free(&suppressions);
    return status;
}

const Command messages_command = {
    .name = "messages",
    .operands = "[CAPTURE]",
    .summary = "List the messages, with their objects and labels",
    .options = options,
    .max_operands = 1,
    .run = run,
};
