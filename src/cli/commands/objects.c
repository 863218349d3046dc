#include "model/object.h"
#include "base/glob.h"
#include "model/tags.h"
#include "base/units.h"
#include "cli/output/object_json.h"
#include "cli/output/group_table.h"
#include "cli/query.h"

enum {
    TAG_BYTES_SHOWN = 16
};

typedef struct Filter {
    const char *type;
    const char *name;
    EntityState state; /* STATE_COUNT for any */
    const char *when;
    Moment moment;
} Filter;

static const Option *options(void) {
    static const Option list[] = {
        {"type", 0, "T", "only this type: VkBuffer, buffer, or a glob"},
        {"name", 0, "GLOB", "only objects whose given or inferred name matches"},
        {"state", 0, "S", "only live, leaked, destroyed or unknown objects"},
        {"at", 0, "WHEN", "only what was alive then: " MOMENT_FORMS},
        OPTION_JSON,
        {NULL},
    };
    return list;
}

static bool parse_filter(const Arguments *arguments, Filter *filter) {
    *filter = (Filter){arguments_option(arguments, "type"), arguments_option(arguments, "name"),
                       STATE_COUNT, arguments_option(arguments, "at")};
    const char *state = arguments_option(arguments, "state");
    for (int i = 0; state && i < STATE_COUNT; i++)
        if (text_equal_ignoring_case(state, state_words[i]))
            filter->state = (EntityState)i;
    if (state && filter->state == STATE_COUNT) {
        os_say("--state cannot be \"%s\"; allowed: live, leaked, destroyed, unknown", state);
        return false;
    }
    return query_parse_moment(filter->when, &filter->moment);
}

static bool type_matches(const char *wanted, const char *type) {
    static const char *const prefixes[] = {"", "Vk", "ID3D10", "ID3D11", "ID3D12", "IDXGI"};
    for (size_t i = 0; type && i < sizeof prefixes / sizeof *prefixes; i++)
        if (strncmp(type, prefixes[i], strlen(prefixes[i])) == 0 &&
            text_equal_ignoring_case(wanted, type + strlen(prefixes[i])))
            return true;
    return type && glob_matches(wanted, type);
}

/* Returns whether the process has heard of the type at all. */
static bool select_from(const Process *process, const Filter *filter, EntityList *list) {
    bool is_wanted[PROCESS_MAX_TYPES];
    bool knows_type = false;
    for (size_t i = 0; i < PROCESS_MAX_TYPES; i++) {
        is_wanted[i] = !filter->type || type_matches(filter->type, process->types[i].name);
        knows_type |= is_wanted[i];
    }
    uint64_t ticks = moment_ticks(process, filter->moment);
    for (size_t i = 0; i < process->entities.count; i++) {
        Entity *entity = &process->entities.items[i];
        const char *name = entity_best_name(entity);
        if (is_wanted[entity->facts.type] &&
            (filter->state == STATE_COUNT || entity->state == filter->state) &&
            (!filter->when || entity_is_alive_at(entity, ticks)) &&
            (!filter->name ||
             ((name || !*filter->name) && glob_matches(filter->name, name ? name : ""))))
            *LIST_PUSH(*list) = entity;
    }
    return knows_type;
}

static void describe_tags(const Entity *entity, Text *text) {
    Tags tags = {0};
    entity_tags(entity, &tags);
    for (size_t at = 0; at < tags.count; at++) {
        const Tag *tag = &tags.items[at];
        text_printf(text, "%s%s=", at ? " " : "", tag->key);
        if (tag->text.data)
            text_append_quoted(text, tag->text.data, tag->text.size);
        for (size_t i = 0; !tag->text.data && i < tag->data.size && i < TAG_BYTES_SHOWN; i++)
            text_printf(text, "%02x", (unsigned char)tag->data.data[i]);
        if (!tag->text.data && tag->data.size > TAG_BYTES_SHOWN)
            text_append_string(text, "...");
    }
    free(tags.items);
}

static void add_row(Table *table, const Entity *entity, bool shows_pid, Text *text) {
    static const Style state_styles[STATE_COUNT] = {STYLE_PLAIN, STYLE_FAINT, STYLE_BAD,
                                                    STYLE_WARNING};
    table_word(table, STYLE_PLAIN,
               shows_pid ? number_text(entity->process->header.pid).text : NULL);
    table_cell(table, STYLE_PLAIN, entity_type_name(entity));
    table_word(table, STYLE_FAINT, handle_text(entity->facts.handle).text);
    table_name(table, entity_best_name(entity), !entity->name);
    table_word(table, state_styles[entity->state], state_words[entity->state]);
    table_word(table, STYLE_PLAIN,
               entity_has(entity, CAPTURE_OBJECT_SIZED) ? size_text(entity->facts.size).text
                                                        : NULL);
    text_clear(text);
    entity_describe(entity, text);
    table_cell(table, STYLE_PLAIN, must_string(text));
    text_clear(text);
    text_append_string(text, number_text(entity->facts.created.frame).text);
    text_append_string(text, "-");
    if (entity->state == STATE_DESTROYED)
        text_append_string(text, number_text(entity->ended.frame).text);
    table_cell(table, STYLE_PLAIN, must_string(text));
    table_site(table, entity);
    text_clear(text);
    describe_tags(entity, text);
    table_cell(table, STYLE_PLAIN, must_string(text));
}

static void print_table(const Recording *recording, const EntityList *list) {
    static const Column columns[] = {{"PID", true},  {"TYPE"},       {"HANDLE"},      {"NAME"},
                                     {"STATE"},      {"SIZE", true}, {"DESCRIPTION"}, {"FRAMES"},
                                     {"CREATED AT"}, {"FUNCTION"},   {"TAGS"},        {NULL}};
    Table table = {stdout, columns};
    Text text = {0};
    for (size_t i = 0; i < list->count; i++)
        add_row(&table, list->items[i], recording->processes.count > 1, &text);
    table_finish(&table);
    text_free(&text);
    terminal_line(stdout, STYLE_FAINT, "%s", counted(list->count, "object").text);
}

static int run(const Arguments *arguments) {
    Filter filter;
    if (!parse_filter(arguments, &filter))
        return EXIT_USAGE;
    Recording recording;
    if (!query_open(&recording, arguments->operands.items[0], LOAD_OBJECTS))
        return EXIT_TROUBLE;
    if (!query_check_moment(&recording, filter.when, filter.moment)) {
        recording_free(&recording);
        return EXIT_TROUBLE;
    }
    EntityList list = {0};
    bool knows_type = false;
    for (size_t i = 0; i < recording.processes.count; i++)
        knows_type |= select_from(recording.processes.items[i], &filter, &list);
    if (!knows_type)
        *LIST_PUSH(recording.notes) =
            arena_printf(&recording.arena, "the capture knows no type \"%s\"", filter.type);
    entities_sort(&list);
    if (arguments_option(arguments, "json"))
        print_entities_as_json(&list);
    else
        print_table(&recording, &list);
    free(list.items);
    return query_close(&recording);
}

const Command objects_command = {
    "objects", "[CAPTURE]", "List every object with its name, state and call site", options, 1, run,
};
