#include "cli/output/group_table.h"
#include "analysis/callers.h"
#include "analysis/groups.h"
#include "analysis/memory.h"
#include "base/units.h"
#include "model/object.h"
#include "symbols/function_names.h"

enum {
    GROUPS_IN_SUMMARY = 8,
    CALLERS_BY_DEFAULT = 3,
    CALLERS_IN_SPLIT = 8
};

static void add_symbol(Table *table, Style style, const Symbol *symbol) {
    text_clear(&table->scratch);
    symbol_describe_place(symbol, &table->scratch);
    table_cell(table, style, must_string(&table->scratch));
    text_clear(&table->scratch);
    if (symbol && symbol->function)
        function_shorten(symbol->function, &table->scratch);
    table_cell(table, style, must_string(&table->scratch));
}

void table_site(Table *table, const Object *object) {
    add_symbol(table, STYLE_PLAIN, object_site(object));
}

static void add_share(Table *table, uint64_t count, uint64_t bytes) {
    table_cell(table, STYLE_FAINT, count_text(count).text);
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

void print_groups(FILE *stream, const ObjectList *objects, Style style, const char *what,
                  GroupsShown extent) {
    static const Column columns[] = {{.title = "COUNT", .aligns_right = true},
                                     {.title = "TYPE"},
                                     {.title = "SIZE", .aligns_right = true},
                                     {.title = "NAME"},
                                     {.title = "CREATED AT"},
                                     {.title = "FUNCTION"},
                                     {0}};
    if (!objects->count)
        return;
    uint64_t bytes = memory_of_objects(objects);
    terminal_line(stream, style, "%s %s%s%s", counted(objects_count(objects), "object").text, what,
                  bytes ? ", " : "", bytes ? size_text(bytes).text : "");
    Groups groups;
    groups_make(&groups, objects);
    bool is_summary = extent != SHOW_ALL_WITH_CALLERS;
    size_t shown = extent == SHOW_LARGEST && groups.list.count > GROUPS_IN_SUMMARY + 1
                       ? GROUPS_IN_SUMMARY
                       : groups.list.count;
    Table table = {.stream = stream,
                   .columns = columns,
                   .hides_titles = is_summary,
                   .indent = is_summary ? 4 : 2};
    for (size_t i = 0; i < shown; i++) {
        const Group *group = &groups.list.items[i];
        table_cell(&table, STYLE_PLAIN, count_text(group->count).text);
        table_cell(&table, STYLE_PLAIN, object_type_name(group->first));
        table_cell(&table, STYLE_PLAIN, group->bytes ? size_text(group->bytes).text : NULL);
        table_name(&table, group->pattern, group->is_inferred);
        table_site(&table, group->first);
        if (!is_summary)
            add_callers(&table, group);
    }
    table_finish(&table);
    if (shown < groups.list.count)
        fprintf(stream, "    and %s\n", counted(groups.list.count - shown, "more group").text);
    groups_free(&groups);
}
