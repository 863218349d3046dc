#include "analysis/difference.h"
#include "analysis/memory.h"
#include "base/say.h"
#include "base/units.h"
#include "cli/output/group_table.h"
#include "cli/output/object_json.h"
#include "cli/query.h"
#include "cli/wrappers_option.h"
#include "model/kinds.h"
#include "model/object.h"
#include "os/file.h"

typedef struct Side {
    char *path; /* empty for the newest capture */
    const char *when;
    Moment moment;
} Side;

static const Option *options(void) {
    static const Option list[] = {OPTION_WRAPPERS, OPTION_JSON, {NULL}};
    return list;
}

/* A path may have an @ of its own. */
static bool parse_side(char *operand, Side *side) {
    char *at = os_path_kind(operand) == OS_PATH_MISSING ? strrchr(operand, '@') : NULL;
    if (at && strchr(at, '/'))
        at = NULL;
    if (at)
        *at = '\0';
    *side = (Side){operand, at ? at + 1 : NULL};
    return query_parse_moment(side->when, &side->moment);
}

static void collect_alive(Recording *recording, Moment moment, ObjectList *list) {
    for (size_t i = 0; i < recording->processes.count; i++) {
        Process *process = recording->processes.items[i];
        uint64_t ticks = moment_ticks(process, moment);
        moment_objects(process, ticks, list);
        moment_note_summary(recording, process, ticks);
    }
}

static void write_caller(Json *json, Caller caller) {
    json_object(json, NULL);
    json_symbol(json, "site", caller.symbol);
    json_signed(json, "count_change", (int64_t)caller.count);
    json_signed(json, "bytes_change", (int64_t)caller.bytes);
    json_end_object(json);
}

static void write_callers(Json *json, const Change *change) {
    const Callers *callers = &change->callers;
    json_array(json, "callers");
    for (size_t i = 0; i < callers->split.count; i++)
        write_caller(json, callers->split.items[i]);
    if (!callers->split.count && callers->shared.count)
        write_caller(json, (Caller){.symbol = callers->shared.items[0],
                                    .count = (uint64_t)growth(change->counts),
                                    .bytes = (uint64_t)growth(change->bytes)});
    json_end_array(json);
}

static void print_json(const Difference *difference) {
    Json json = {stdout};
    for (size_t i = 0; i < difference->changes.count; i++) {
        const Change *change = &difference->changes.items[i];
        const Group *group = &change->changed;
        json_object(&json, NULL);
        json_string(&json, "type", object_type_name(group->first));
        json_string(&json, "name", group->is_inferred ? NULL : group->pattern);
        json_string(&json, "inferred_name", group->is_inferred ? group->pattern : NULL);
        json_string(&json, "kind", object_kind(group->first));
        json_symbol(&json, "site", object_site(group->first));
        json_number(&json, "count_before", change->counts[BEFORE]);
        json_number(&json, "count_after", change->counts[AFTER]);
        json_signed(&json, "count_change", growth(change->counts));
        json_number(&json, "bytes_before", change->bytes[BEFORE]);
        json_number(&json, "bytes_after", change->bytes[AFTER]);
        json_signed(&json, "bytes_change", growth(change->bytes));
        write_callers(&json, change);
        json_end_line(&json);
    }
    json_finish(&json);
}

static Phrase signed_text(int64_t change, Phrase (*spell)(uint64_t)) {
    Phrase phrase;
    snprintf(phrase.text, sizeof phrase.text, "%c%.70s", change < 0 ? '-' : '+',
             spell(change < 0 ? 0 - (uint64_t)change : (uint64_t)change).text);
    return phrase;
}

/* Adds a caller's cells up to its place. Amounts of 0 are left empty. */
static void begin_caller(Table *table, Caller caller) {
    table_cell(table, STYLE_FAINT,
               caller.count ? signed_text((int64_t)caller.count, count_text).text : NULL);
    table_cell(table, STYLE_FAINT,
               caller.bytes ? signed_text((int64_t)caller.bytes, size_text).text : NULL);
    for (int column = 0; column < 3; column++)
        table_cell(table, STYLE_FAINT, NULL);
    table_cell(table, STYLE_FAINT, "  from");
}

/* A name says whose objects they are, unless several callers have a share in the change. */
static void add_callers(Table *table, const Change *change) {
    const Callers *callers = &change->callers;
    size_t count = callers->split.count;
    if (callers->shared.count && !count && !change->changed.pattern) {
        begin_caller(table, (Caller){0});
        table_symbol(table, STYLE_FAINT, callers->shared.items[0]);
    }
    size_t shown = split_callers_shown(count);
    for (size_t i = 0; i < shown; i++) {
        begin_caller(table, callers->split.items[i]);
        table_symbol(table, STYLE_FAINT, callers->split.items[i].symbol);
    }
    if (shown == count)
        return;
    begin_caller(table, callers_from(callers, shown));
    table_cell(table, STYLE_FAINT, counted(count - shown, "more caller").text);
    table_cell(table, STYLE_FAINT, NULL);
}

static void print_table(const Difference *difference, const ObjectList alive[2]) {
    static const Column columns[] = {{"CHANGE", true}, {"SIZE", true}, {"BEFORE", true},
                                     {"AFTER", true},  {"TYPE"},       {"NAME"},
                                     {"CREATED AT"},   {"FUNCTION"},   {NULL}};
    uint64_t counts[2] = {objects_count(&alive[BEFORE]), objects_count(&alive[AFTER])};
    uint64_t bytes[2] = {memory_of_objects(&alive[BEFORE]), memory_of_objects(&alive[AFTER])};
    terminal_line(stdout, STYLE_STRONG, "%s -> %s (%s), %s -> %s (%s)",
                  count_text(counts[BEFORE]).text, counted(counts[AFTER], "object").text,
                  signed_text(growth(counts), count_text).text, size_text(bytes[BEFORE]).text,
                  size_text(bytes[AFTER]).text, signed_text(growth(bytes), size_text).text);
    Table table = {stdout, columns, .indent = 2};
    for (size_t i = 0; i < difference->changes.count; i++) {
        const Change *change = &difference->changes.items[i];
        Style style =
            growth(change->bytes) > 0 || growth(change->counts) > 0 ? STYLE_BAD : STYLE_GOOD;
        table_cell(&table, style, signed_text(growth(change->counts), count_text).text);
        table_cell(&table, style,
                   growth(change->bytes) ? signed_text(growth(change->bytes), size_text).text
                                         : NULL);
        table_cell(&table, STYLE_PLAIN, count_text(change->counts[BEFORE]).text);
        table_cell(&table, STYLE_PLAIN, count_text(change->counts[AFTER]).text);
        table_cell(&table, STYLE_PLAIN, object_type_name(change->changed.first));
        table_group_name(&table, &change->changed);
        table_site(&table, change->changed.first);
        add_callers(&table, change);
    }
    table_finish(&table);
    if (!difference->changes.count)
        terminal_line(
            stdout, STYLE_GOOD, "nothing grew or shrank%s",
            counts[AFTER] ? "" : "; to compare at other moments, add @frame:120, @2.5s or @peak");
}

static bool compare(const Side sides[2], Recording *recordings[2], bool wants_json) {
    for (int side = BEFORE; side <= AFTER; side++)
        if (!query_check_moment(recordings[side], sides[side].when, sides[side].moment))
            return false;
    ObjectList alive[2] = {{0}};
    for (int side = BEFORE; side <= AFTER; side++)
        collect_alive(recordings[side], sides[side].moment, &alive[side]);
    Difference difference;
    difference_make(&difference, alive,
                    recordings[BEFORE] == recordings[AFTER] ? MATCH_LINE : MATCH_FUNCTION);
    if (wants_json)
        print_json(&difference);
    else
        print_table(&difference, alive);
    difference_free(&difference);
    free(alive[BEFORE].items);
    free(alive[AFTER].items);
    return true;
}

static int run(const Arguments *arguments) {
    char **operands = arguments->operands.items;
    Side sides[2];
    if (!operands[BEFORE] || !operands[AFTER]) {
        say("diff needs two sides: gpunames diff CAPTURE[@WHEN] CAPTURE[@WHEN]");
        return EXIT_USAGE;
    }
    if (!parse_side(operands[BEFORE], &sides[BEFORE]) ||
        !parse_side(operands[AFTER], &sides[AFTER]))
        return EXIT_USAGE;
    bool is_one = strcmp(sides[BEFORE].path, sides[AFTER].path) == 0;
    Recording before;
    Recording after;
    if (!query_open(&before, *sides[BEFORE].path ? sides[BEFORE].path : NULL, LOAD_OBJECTS))
        return EXIT_TROUBLE;
    if (!is_one &&
        !query_open(&after, *sides[AFTER].path ? sides[AFTER].path : NULL, LOAD_OBJECTS)) {
        recording_free(&before);
        return EXIT_TROUBLE;
    }
    int status = compare(sides, (Recording *[]){&before, is_one ? &before : &after},
                         arguments_option(arguments, "json"))
                     ? 0
                     : EXIT_TROUBLE;
    status |= query_close(&before);
    return is_one ? status : status | query_close(&after);
}

const Command diff_command = {
    "diff",
    "CAPTURE[@WHEN] CAPTURE[@WHEN]",
    "Show what grew between two moments or two runs",
    options,
    2,
    run,
};
