#include "cli/output/group_table.h"
#include "analysis/callers.h"
#include "analysis/groups.h"
#include "analysis/memory.h"
#include "base/text.h"
#include "base/units.h"
#include "model/kinds.h"
#include "model/object.h"
#include "symbols/function_names.h"

enum {
    LONGEST_NAME_IN_HEADING = 24,
    CALLERS_BY_DEFAULT = 3,
    CALLERS_IN_SPLIT = 8,
    CALLERS_IN_SUMMARY = 2
};

static void add_place(Table *table, Style style, const Symbol *symbol) {
    text_clear(&table->scratch);
    symbol_describe_place(symbol, &table->scratch);
    table_cell(table, style, must_string(&table->scratch));
}

static void add_function(Table *table, Style style, const Symbol *symbol) {
    text_clear(&table->scratch);
    if (symbol && symbol->function)
        function_shorten(symbol->function, &table->scratch);
    table_cell(table, style, must_string(&table->scratch));
}

void table_symbol(Table *table, Style style, const Symbol *symbol) {
    add_place(table, style, symbol);
    add_function(table, style, symbol);
}

void table_site(Table *table, const Object *object) {
    const Symbol *site = object_site(object);
    if (!table_repeat(table, (uintptr_t)site, 0))
        add_place(table, STYLE_PLAIN, site);
    if (!table_repeat(table, (uintptr_t)site, 0))
        add_function(table, STYLE_PLAIN, site);
}

/* How a row's amounts are shown. Zeroed, it shows them as they are, and else as rates. */
typedef struct Scale {
    double span;
    const char *sign, *unit;
    bool lacks_count; /* Only its bytes have changed. */
} Scale;

/* A rate is for a frame where that gives a whole object or the run is short. A minute is the unit
 * only where the span is a fair part of one. */
static Scale scale_of_growth(const GrowingGroup *growing) {
    Scale scale = {.sign = "+", .lacks_count = !growing->count_change};
    bool is_short = growing->span_ns < 10000000000;
    if (growing->span_frames && (growing->count_change >= growing->span_frames || is_short)) {
        scale.span = (double)growing->span_frames;
        scale.unit = "frame";
    } else {
        scale.span = (double)growing->span_ns / (is_short ? 1e9 : 60e9);
        scale.unit = is_short ? "s" : "min";
    }
    return scale;
}

static Scale scale_of_churn(const ChurningGroup *churning) {
    if (churning->span_frames)
        return (Scale){.span = (double)churning->span_frames, .sign = "", .unit = "frame"};
    return (Scale){.span = (double)churning->span_ns / 1e9, .sign = "", .unit = "s"};
}

/* `spell` is count_text or size_text. An amount that would read 0 gives no text. */
static Phrase amount_text(Scale scale, uint64_t amount, Phrase (*spell)(uint64_t)) {
    Phrase phrase = {0};
    if (!scale.unit)
        return amount ? spell(amount) : phrase;
    double rate = scale.span > 0 ? (double)amount / scale.span : 0;
    if (rate <= 0 || rate >= 1e18 || (spell == size_text && rate < 0.5))
        return phrase;
    if (spell == size_text || rate >= 10)
        snprintf(phrase.text, sizeof phrase.text, "%s%.40s/%s", scale.sign,
                 spell((uint64_t)(2 * rate + 1) / 2).text, scale.unit);
    else if (rate < 0.0001) /* %g would write an exponent. */
        snprintf(phrase.text, sizeof phrase.text, "%s%.7f/%s", scale.sign, rate, scale.unit);
    else
        snprintf(phrase.text, sizeof phrase.text, "%s%.2g/%s", scale.sign, rate, scale.unit);
    return phrase;
}

static void add_share(Table *table, Scale scale, uint64_t count, uint64_t bytes) {
    table_cell(table, STYLE_FAINT,
               amount_text(scale, scale.lacks_count ? 0 : count, count_text).text);
    table_cell(table, STYLE_FAINT, NULL);
    table_cell(table, STYLE_FAINT, amount_text(scale, bytes, size_text).text);
    table_cell(table, STYLE_FAINT, "  from");
}

size_t split_callers_shown(size_t count) {
    return count > CALLERS_IN_SPLIT + 1 ? CALLERS_IN_SPLIT : count;
}

static void add_split(Table *table, Scale scale, const Callers *callers) {
    size_t count = callers->split.count;
    size_t shown = split_callers_shown(count);
    for (size_t i = 0; i < shown; i++) {
        const Caller *caller = &callers->split.items[i];
        add_share(table, scale, caller->count, caller->bytes);
        table_symbol(table, STYLE_FAINT, caller->symbol);
    }
    if (shown == count)
        return;
    Caller rest = callers_from(callers, shown);
    add_share(table, scale, rest.count, rest.bytes);
    table_cell(table, STYLE_FAINT, counted(count - shown, "more caller").text);
    table_cell(table, STYLE_FAINT, NULL);
}

static void add_callers(Table *table, Scale scale, const Group *group) {
    Callers callers;
    callers_make(&callers, &group->members);
    bool is_whole =
        callers.split.count || group->first->process->header.options & CAPTURE_OPTION_STACKS;
    for (size_t i = 0; i < callers.shared.count && (is_whole || i < CALLERS_BY_DEFAULT); i++) {
        for (int column = 0; column < 4; column++)
            table_cell(table, STYLE_PLAIN, NULL);
        table_symbol(table, STYLE_FAINT, callers.shared.items[i]);
    }
    add_split(table, scale, &callers);
    callers_free(&callers);
}

/* Where the site says too little, a summary spends spare rows on callers. Returns how many. */
static size_t add_callers_briefly(Table *table, Scale scale, const Group *group, size_t room) {
    const Symbol *site = object_site(group->first);
    if (!room || !site || (site->function && !site_has_several_callers(group->first)))
        return 0;
    Callers callers;
    callers_make(&callers, &group->members);
    size_t rows = 0;
    if (callers.shared.count) {
        add_share(table, scale, 0, 0);
        table_symbol(table, STYLE_FAINT, callers.shared.items[rows++]);
    }
    for (; !callers.shared.count && rows < callers.split.count && rows < room; rows++) {
        const Caller *caller = &callers.split.items[rows];
        add_share(table, scale, caller->count, caller->bytes);
        table_symbol(table, STYLE_FAINT, caller->symbol);
    }
    callers_free(&callers);
    return rows;
}

/* `rows` counts the rows that a summary has taken, with one for each of its groups. */
static void add_callers_that_fit(Table *table, Scale scale, const Group *group, size_t most_rows,
                                 size_t *rows) {
    if (most_rows == GROUPS_IN_FULL) {
        add_callers(table, scale, group);
    } else if (most_rows != GROUPS_ALL) {
        size_t room = most_rows - *rows;
        *rows += add_callers_briefly(table, scale, group,
                                     room < CALLERS_IN_SUMMARY ? room : CALLERS_IN_SUMMARY);
    }
}

void table_group_name(Table *table, const Group *group) {
    if (!group->pattern && object_kind(group->first))
        table_cellf(table, STYLE_PLAIN, "(%s)", object_kind(group->first));
    else
        table_name(table, group->pattern, group->is_inferred);
}

/* Adds the cells after the first. */
static void add_description(Table *table, Scale scale, const Group *group, uint64_t bytes) {
    table_cellf(table, STYLE_PLAIN, "%s%s", object_type_name(group->first),
                group_parts_text(group));
    table_cell(table, STYLE_PLAIN, amount_text(scale, bytes, size_text).text);
    table_group_name(table, group);
    table_site(table, group->first);
}

#define GROUP_COLUMNS(first_title)                                                                 \
    {                                                                                              \
        {.title = (first_title), .aligns_right = true}, {.title = "TYPE", .may_be_cut = true},     \
            {.title = "SIZE", .aligns_right = true}, {.title = "NAME", .may_be_cut = true},        \
            {.title = "CREATED AT", .may_be_cut = true},                                           \
            {.title = "FUNCTION", .may_be_cut = true, .has_functions = true}, {                    \
            0                                                                                      \
        }                                                                                          \
    }

static const Column count_columns[] = GROUP_COLUMNS("COUNT");
static const Column rate_columns[] = GROUP_COLUMNS("RATE");

static Table start_table(FILE *stream, const Column *columns, size_t most_rows) {
    bool is_full = most_rows == GROUPS_IN_FULL;
    return (Table){.stream = stream,
                   .columns = columns,
                   .hides_titles = !is_full,
                   .indent = is_full ? 2 : 4,
                   .most_width = is_full ? 0 : SUMMARY_COLUMNS};
}

static void append_total(Text *heading, const ObjectList *objects, const char *what) {
    uint64_t bytes = memory_of_objects(objects);
    text_printf(heading, "%s %s%s%s", counted(objects_count(objects), "object").text, what,
                bytes ? ", " : "", bytes ? size_text(bytes).text : "");
}

static void print_heading(FILE *stream, const ObjectList *objects, Style style, const char *what,
                          size_t group_count, size_t most_rows) {
    Text heading = {0};
    append_total(&heading, objects, what);
    if (most_rows < group_count)
        text_printf(&heading, ", in %s; gpunames leaks lists all",
                    counted(group_count, "group").text);
    terminal_line(stream, style, "%s", must_string(&heading));
    text_free(&heading);
}

/* `findings` is NULL unless the groups are its leaks. Returns how many rows it has printed. */
static size_t print_rows(FILE *stream, const Groups *groups, const Findings *findings,
                         size_t most_rows) {
    Table table = start_table(stream, count_columns, most_rows);
    size_t shown = groups->list.count < most_rows ? groups->list.count : most_rows;
    size_t rows = shown;
    for (size_t i = 0; i < shown; i++) {
        const Group *group = &groups->list.items[i];
        const GrowingGroup *growing = findings ? findings_growth_of(findings, group) : NULL;
        if (growing && growing->count_change)
            table_cellf(
                &table, STYLE_PLAIN, "%s, %s", count_text(group->count).text,
                amount_text(scale_of_growth(growing), growing->count_change, count_text).text);
        else
            table_cell(&table, STYLE_PLAIN, count_text(group->count).text);
        add_description(&table, (Scale){0}, group, group->bytes);
        add_callers_that_fit(&table, (Scale){0}, group, most_rows, &rows);
    }
    table_finish(&table);
    return rows;
}

size_t print_groups(FILE *stream, const ObjectList *objects, Style style, const char *what,
                    size_t most_rows) {
    if (!objects->count)
        return 0;
    Groups groups;
    groups_make(&groups, objects);
    print_heading(stream, objects, style, what, groups.list.count, most_rows);
    size_t rows = print_rows(stream, &groups, NULL, most_rows);
    groups_free(&groups);
    return 1 + rows;
}

size_t print_leaks(FILE *stream, const Findings *findings, size_t most_rows) {
    const ObjectList *objects = &findings->objects[FINDING_LEAKS];
    if (!objects->count)
        return 0;
    Groups groups;
    findings_group_leaks(findings, &groups);
    print_heading(stream, objects, STYLE_BAD, "leaked", groups.list.count, most_rows);
    size_t rows = print_rows(stream, &groups, findings, most_rows);
    groups_free(&groups);
    return 1 + rows;
}

void print_groups_in_one_line(FILE *stream, const ObjectList *objects, Style style,
                              const char *what) {
    Groups groups;
    groups_make(&groups, objects);
    Text line = {0};
    append_total(&line, objects, what);
    const Group *largest = groups.list.count ? groups.list.items : NULL;
    if (largest && largest->pattern && !largest->is_inferred) {
        size_t whole = strlen(largest->pattern);
        size_t length = utf8_cut(largest->pattern, whole, LONGEST_NAME_IN_HEADING);
        text_append_string(&line, ", such as ");
        text_append_quoted(&line, largest->pattern, length);
        text_append_string(&line, length < whole ? "..." : "");
    }
    terminal_line(stream, style, "%s", must_string(&line));
    text_free(&line);
    groups_free(&groups);
}

size_t print_growth(FILE *stream, const Growth *growth, size_t most_rows) {
    size_t count = growth->groups.count;
    size_t shown = count < most_rows ? count : most_rows;
    if (!count)
        return 0;
    terminal_line(stream, STYLE_BAD, "%s %s growing%s", counted(count, "group").text,
                  count == 1 ? "keeps" : "keep",
                  shown < count ? "; gpunames growth lists all" : "");
    Table table = start_table(stream, rate_columns, most_rows);
    size_t rows = shown;
    for (size_t i = 0; i < shown; i++) {
        const GrowingGroup *growing = &growth->groups.items[i];
        Scale scale = scale_of_growth(growing);
        table_cell(&table, STYLE_PLAIN, amount_text(scale, growing->count_change, count_text).text);
        add_description(&table, scale, &growing->group, growing->bytes_change);
        add_callers_that_fit(&table, scale, &growing->group, most_rows, &rows);
    }
    table_finish(&table);
    return 1 + rows;
}

void print_churn(FILE *stream, const Churn *churn) {
    size_t count = churn->groups.count;
    terminal_line(stream, STYLE_WARNING, "%s %s made and destroyed again and again",
                  counted(count, "group").text, count == 1 ? "is" : "are");
    Table table = start_table(stream, rate_columns, GROUPS_IN_FULL);
    for (size_t i = 0; i < count; i++) {
        const Group *group = &churn->groups.items[i].group;
        Scale scale = scale_of_churn(&churn->groups.items[i]);
        table_cell(&table, STYLE_PLAIN, amount_text(scale, group->count, count_text).text);
        add_description(&table, scale, group, group->bytes);
        add_callers(&table, scale, group);
    }
    table_finish(&table);
}
