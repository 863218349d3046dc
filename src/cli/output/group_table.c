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

static void add_symbol(Table *table, Style style, const Symbol *symbol) {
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

static void add_share(Table *table, uint64_t count, uint64_t bytes) {
    table_cell(table, STYLE_FAINT, count ? count_text(count).text : NULL);
    table_cell(table, STYLE_FAINT, NULL);
    table_cell(table, STYLE_FAINT, bytes ? size_text(bytes).text : NULL);
    table_cell(table, STYLE_FAINT, "  from");
}

static void add_split(Table *table, const Callers *callers) {
    size_t count = callers->split.count;
    size_t shown = count > CALLERS_IN_SPLIT + 1 ? CALLERS_IN_SPLIT : count;
    Caller rest = {0};
    for (size_t i = 0; i < count; i++) {
        const Caller *caller = &callers->split.items[i];
        if (i < shown) {
            add_share(table, caller->count, caller->bytes);
            add_symbol(table, STYLE_FAINT, caller->symbol);
        } else {
            rest.count += caller->count;
            rest.bytes += caller->bytes;
        }
    }
    if (shown == count)
        return;
    add_share(table, rest.count, rest.bytes);
    table_cell(table, STYLE_FAINT, counted(count - shown, "more caller").text);
    table_cell(table, STYLE_FAINT, NULL);
}

static void add_callers(Table *table, const Group *group) {
    Callers callers;
    callers_make(&callers, &group->members);
    bool is_whole =
        callers.split.count || group->first->process->header.options & CAPTURE_OPTION_STACKS;
    for (size_t i = 0; i < callers.shared.count && (is_whole || i < CALLERS_BY_DEFAULT); i++) {
        for (int column = 0; column < 4; column++)
            table_cell(table, STYLE_PLAIN, NULL);
        add_symbol(table, STYLE_FAINT, callers.shared.items[i]);
    }
    add_split(table, &callers);
    callers_free(&callers);
}

/* Where the site says too little, a summary spends spare rows on callers. Returns how many. */
static size_t add_callers_briefly(Table *table, const Group *group, size_t room) {
    const Symbol *site = object_site(group->first);
    if (!room || !site || (site->function && !site_has_several_callers(group->first)))
        return 0;
    Callers callers;
    callers_make(&callers, &group->members);
    size_t rows = 0;
    if (callers.shared.count) {
        add_share(table, 0, 0);
        add_symbol(table, STYLE_FAINT, callers.shared.items[rows++]);
    }
    for (; !callers.shared.count && rows < callers.split.count && rows < room; rows++) {
        const Caller *caller = &callers.split.items[rows];
        add_share(table, caller->count, caller->bytes);
        add_symbol(table, STYLE_FAINT, caller->symbol);
    }
    callers_free(&callers);
    return rows;
}

/* `rows` counts the rows that a summary has taken, with one for each of its groups. */
static void add_callers_that_fit(Table *table, const Group *group, size_t most_rows, size_t *rows) {
    if (most_rows == GROUPS_IN_FULL) {
        add_callers(table, group);
    } else if (most_rows != GROUPS_ALL) {
        size_t room = most_rows - *rows;
        *rows += add_callers_briefly(table, group,
                                     room < CALLERS_IN_SUMMARY ? room : CALLERS_IN_SUMMARY);
    }
}

void table_group_name(Table *table, const Group *group) {
    if (!group->pattern && object_kind(group->first))
        table_cellf(table, STYLE_PLAIN, "(%s)", object_kind(group->first));
    else
        table_name(table, group->pattern, group->is_inferred);
}

static void add_type(Table *table, const Group *group) {
    table_cellf(table, STYLE_PLAIN, "%s%s", object_type_name(group->first),
                group_parts_text(group));
}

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

size_t print_groups(FILE *stream, const ObjectList *objects, Style style, const char *what,
                    size_t most_rows) {
    static const Column columns[] = {
        {.title = "COUNT", .aligns_right = true},
        {.title = "TYPE", .may_be_cut = true},
        {.title = "SIZE", .aligns_right = true},
        {.title = "NAME", .may_be_cut = true},
        {.title = "CREATED AT", .may_be_cut = true},
        {.title = "FUNCTION", .may_be_cut = true, .has_functions = true},
        {0}};
    if (!objects->count)
        return 0;
    Groups groups;
    groups_make(&groups, objects);
    size_t shown = groups.list.count < most_rows ? groups.list.count : most_rows;
    Text heading = {0};
    append_total(&heading, objects, what);
    if (shown < groups.list.count)
        text_printf(&heading, ", in %s; gpunames leaks lists all",
                    counted(groups.list.count, "group").text);
    terminal_line(stream, style, "%s", must_string(&heading));
    text_free(&heading);

    Table table = start_table(stream, columns, most_rows);
    size_t rows = shown;
    for (size_t i = 0; i < shown; i++) {
        const Group *group = &groups.list.items[i];
        table_cell(&table, STYLE_PLAIN, count_text(group->count).text);
        add_type(&table, group);
        table_cell(&table, STYLE_PLAIN, group->bytes ? size_text(group->bytes).text : NULL);
        table_group_name(&table, group);
        table_site(&table, group->first);
        add_callers_that_fit(&table, group, most_rows, &rows);
    }
    table_finish(&table);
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

/* A rate is for a frame where that gives a whole object or the run is short, else for a minute. */
static void add_rate(Table *table, const GrowingGroup *growing, uint64_t change, bool is_size) {
    const double minute_ns = 60e9;
    bool by_frame = growing->span_frames && (growing->count_change >= growing->span_frames ||
                                             (double)growing->span_ns < minute_ns / 6);
    double span = by_frame ? (double)growing->span_frames : (double)growing->span_ns / minute_ns;
    double rate = span > 0 && (double)change / span < 1e18 ? (double)change / span : 0;
    const char *unit = by_frame ? "frame" : "min";
    if (!change)
        table_cell(table, STYLE_PLAIN, NULL);
    else if (is_size || rate >= 10)
        table_cellf(table, STYLE_PLAIN, "+%s/%s",
                    (is_size ? size_text
                             : count_text)((uint64_t)rate + (rate - (double)(uint64_t)rate >= 0.5))
                        .text,
                    unit);
    else
        table_cellf(table, STYLE_PLAIN, "+%.2g/%s", rate, unit);
}

static const Column rate_columns[] = {
    {.title = "RATE", .aligns_right = true},
    {.title = "TYPE", .may_be_cut = true},
    {.title = "SIZE", .aligns_right = true},
    {.title = "NAME", .may_be_cut = true},
    {.title = "CREATED AT", .may_be_cut = true},
    {.title = "FUNCTION", .may_be_cut = true, .has_functions = true},
    {0}};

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
        add_rate(&table, growing, growing->count_change, false);
        add_type(&table, &growing->group);
        add_rate(&table, growing, growing->bytes_change, true);
        table_group_name(&table, &growing->group);
        table_site(&table, growing->group.first);
        add_callers_that_fit(&table, &growing->group, most_rows, &rows);
    }
    table_finish(&table);
    return 1 + rows;
}

static void add_churn_rate(Table *table, const ChurningGroup *churning, uint64_t amount,
                           bool is_size) {
    double span =
        churning->span_frames ? (double)churning->span_frames : (double)churning->span_ns / 1e9;
    double rate = span > 0 && (double)amount / span < 1e18 ? (double)amount / span : 0;
    const char *unit = churning->span_frames ? "frame" : "s";
    if (rate <= 0)
        table_cell(table, STYLE_PLAIN, NULL);
    else if (is_size || rate >= 10)
        table_cellf(table, STYLE_PLAIN, "%s/%s",
                    (is_size ? size_text : count_text)((uint64_t)(2 * rate + 1) / 2).text, unit);
    else
        table_cellf(table, STYLE_PLAIN, "%.2g/%s", rate, unit);
}

void print_churn(FILE *stream, const Churn *churn) {
    size_t count = churn->groups.count;
    terminal_line(stream, STYLE_WARNING, "%s %s made and destroyed again and again",
                  counted(count, "group").text, count == 1 ? "is" : "are");
    Table table = start_table(stream, rate_columns, GROUPS_IN_FULL);
    for (size_t i = 0; i < count; i++) {
        const ChurningGroup *churning = &churn->groups.items[i];
        add_churn_rate(&table, churning, churning->group.count, false);
        add_type(&table, &churning->group);
        add_churn_rate(&table, churning, churning->group.bytes, true);
        table_group_name(&table, &churning->group);
        table_site(&table, churning->group.first);
        add_callers(&table, &churning->group);
    }
    table_finish(&table);
}
