#include "cli/output/group_table.h"
#include "analysis/groups.h"
#include "analysis/memory.h"
#include "base/units.h"
#include "model/object.h"

enum {
    GROUPS_IN_SUMMARY = 8,
    CALLERS_BY_DEFAULT = 3
};

static void add_symbol(Table *table, Style style, const Symbol *symbol) {
    text_clear(&table->scratch);
    symbol_describe_place(symbol, &table->scratch);
    table_cell(table, style, must_string(&table->scratch));
    table_cell(table, style, symbol ? symbol->function : NULL);
}

void table_site(Table *table, const Object *object) {
    add_symbol(table, STYLE_PLAIN, object_site(object));
}

static void add_callers(Table *table, const Object *object) {
    size_t count;
    const Symbol *stack = object_stack(object, &count);
    size_t first = count ? (size_t)(object_site(object) - stack) + 1 : 0;
    bool is_whole = object->process->header.options & CAPTURE_OPTION_STACKS;
    for (size_t i = first; i < count; i++) {
        /* What called main() is the C library's business. */
        const char *callee = stack[i - 1].function;
        if (!is_whole &&
            (i == first + CALLERS_BY_DEFAULT || (callee && strcmp(callee, "main") == 0)))
            break;
        for (int column = 0; column < 4; column++)
            table_cell(table, STYLE_PLAIN, NULL);
        add_symbol(table, STYLE_FAINT, &stack[i]);
    }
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
            add_callers(&table, group->first);
    }
    table_finish(&table);
    if (shown < groups.list.count)
        fprintf(stream, "    and %s\n", counted(groups.list.count - shown, "more group").text);
    groups_free(&groups);
}
