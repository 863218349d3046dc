#include "analysis/objects/name_match.h"
#include "base/glob.h"
#include "base/say.h"
#include "base/text.h"
#include "base/units.h"
#include "cli/output/group_table.h"
#include "cli/output/object_json.h"
#include "cli/query.h"
#include "cli/wrappers_option.h"
#include "model/object.h"
#include "model/tags.h"

enum {
    TAG_BYTES_SHOWN = 16
};

typedef struct Filter {
    const char *type;
    const char *name;
    ObjectState state; /* STATE_COUNT matches any state. */
    const char *when;
    Moment moment;
} Filter;

static const Option *options(void) {
    static const Option list[] = {
        {.name = "type", .value_name = "T", .help = "only this type: VkBuffer, buffer, or a glob"},
        {.name = "name",
         .value_name = "GLOB",
         .help = "only objects whose given or inferred name matches"},
        {.name = "state",
         .value_name = "S",
         .help = "only live, leaked, destroyed or unknown objects"},
        {.name = "at", .value_name = "WHEN", .help = "only what was alive then: " MOMENT_FORMS},
        OPTION_WRAPPERS,
        OPTION_JSON,
        {0},
    };
    return list;
}

static bool parse_filter(const Arguments *arguments, Filter *filter) {
    *filter = (Filter){.type = arguments_option(arguments, "type"),
                       .name = arguments_option(arguments, "name"),
                       .state = STATE_COUNT,
                       .when = arguments_option(arguments, "at")};
    const char *state = arguments_option(arguments, "state");
    for (int i = 0; state && i < STATE_COUNT; i++)
        if (text_equal_ignoring_case(state, state_words[i]))
            filter->state = (ObjectState)i;
    if (state && filter->state == STATE_COUNT) {
        say("--state cannot be \"%s\"; allowed: live, leaked, destroyed, unknown", state);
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

typedef struct Selection {
    ObjectList listed, summarized;
    bool is_doubtful; /* The summary cannot tell whether all of those have the name. */
} Selection;

/* Returns whether the filter matches any type that the process knows, with or without objects. */
static bool select_from(Process *process, const Filter *filter, Selection *selection) {
    bool is_wanted[PROCESS_MAX_TYPES];
    bool knows_type = false;
    for (size_t i = 0; i < PROCESS_MAX_TYPES; i++) {
        is_wanted[i] = !filter->type || type_matches(filter->type, process->types[i].name);
        knows_type |= is_wanted[i];
    }
    ObjectList alive = {0};
    if (filter->when)
        moment_objects(process, moment_ticks(process, filter->moment), &alive);
    for (size_t i = 0; i < (filter->when ? alive.count : process->objects.count); i++) {
        Object *object = filter->when ? alive.items[i] : &process->objects.items[i];
        const char *name = object_best_name(object);
        if (!is_wanted[object->facts.type] ||
            (filter->state != STATE_COUNT && object->state != filter->state) ||
            (filter->name && !name && *filter->name))
            continue;
        Match match = filter->name ? name_match(filter->name, object, name) : MATCH_YES;
        if (!match)
            continue;
        selection->is_doubtful |= match != MATCH_YES;
        ObjectList *list = object->summarized_count ? &selection->summarized : &selection->listed;
        *LIST_PUSH(*list) = object;
    }
    free(alive.items);
    return knows_type;
}

static void describe_tags(const Object *object, Text *text) {
    Tags tags = {0};
    object_tags(object, &tags);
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

static void describe_frames(const Object *object, Text *text) {
    text_append_string(text, number_text(object->facts.created.frame).text);
    text_append_string(text, "-");
    if (object->state == STATE_DESTROYED)
        text_append_string(text, number_text(object->ended.frame).text);
}

static void add_described(Table *table, const Object *object,
                          void (*describe)(const Object *, Text *), Text *text) {
    text_clear(text);
    describe(object, text);
    table_cell(table, STYLE_PLAIN, must_string(text));
}

/* There may be millions of rows, and most of their cells repeat earlier ones. */
static void add_row(Table *table, const Object *object, bool shows_pid, Text *text) {
    static const Style state_styles[STATE_COUNT] = {
        [STATE_LIVE] = STYLE_PLAIN,
        [STATE_DESTROYED] = STYLE_FAINT,
        [STATE_LEAKED] = STYLE_BAD,
        [STATE_UNKNOWN] = STYLE_WARNING,
    };
    const CaptureObject *facts = &object->facts;
    uintptr_t process = (uintptr_t)object->process;
    uintptr_t attributes = object->attributes.size ? (uintptr_t)object->attributes.data : process;
    bool is_sized = object_has(object, CAPTURE_OBJECT_SIZED);
    if (!table_repeat(table, process, 0))
        table_word(table, STYLE_PLAIN,
                   shows_pid ? number_text(object->process->header.pid).text : NULL);
    if (!table_repeat(table, process, facts->type))
        table_cell(table, STYLE_PLAIN, object_type_name(object));
    if (!table_repeat(table, facts->handle, 0))
        table_word(table, STYLE_FAINT, handle_text(facts->handle).text);
    if (!table_repeat(table, (uintptr_t)object_best_name(object), !object->name))
        table_name(table, object_best_name(object), !object->name);
    if (!table_repeat(table, object->state, 0))
        table_word(table, state_styles[object->state], state_words[object->state]);
    if (!table_repeat(table, facts->size, is_sized))
        table_word(table, STYLE_PLAIN, is_sized ? size_text(facts->size).text : NULL);
    if (!table_repeat(table, attributes,
                      (uint64_t)facts->format << 32 | (uint64_t)facts->flags << 16 | facts->type))
        add_described(table, object, object_describe_details, text);
    if (!table_repeat(table, (uint64_t)facts->created.frame << 32 | object->ended.frame,
                      object->state))
        add_described(table, object, describe_frames, text);
    table_site(table, object);
    if (!table_repeat(table, attributes, 0))
        add_described(table, object, describe_tags, text);
}

static void print_table(const Recording *recording, const ObjectList *list) {
    static const Column columns[] = {{.title = "PID", .aligns_right = true},
                                     {.title = "TYPE"},
                                     {.title = "HANDLE"},
                                     {.title = "NAME"},
                                     {.title = "STATE"},
                                     {.title = "SIZE", .aligns_right = true},
                                     {.title = "DESCRIPTION"},
                                     {.title = "FRAMES"},
                                     {.title = "CREATED AT"},
                                     {.title = "FUNCTION"},
                                     {.title = "TAGS"},
                                     {0}};
    Table table = {.stream = stdout, .columns = columns};
    Text text = {0};
    for (size_t i = 0; i < list->count; i++)
        add_row(&table, list->items[i], recording->processes.count > 1, &text);
    table_finish(&table);
    text_free(&text);
    terminal_line(stdout, STYLE_FAINT, "%s", counted(list->count, "object").text);
}

static void note_what_leaks_leaves_out(Recording *recording, const ObjectList *leaked) {
    size_t count = 0;
    for (size_t i = 0; i < leaked->count; i++)
        count += object_has(leaked->items[i], CAPTURE_OBJECT_IMPLICIT);
    if (count)
        *LIST_PUSH(recording->notes) = arena_printf(
            &recording->arena,
            "leaks leaves out %s of these, which the program need not destroy: a pool's children, "
            "say, or a released Direct3D device that its leaks keep",
            number_text(count).text);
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
    Selection selection = {0};
    bool knows_type = false;
    for (size_t i = 0; i < recording.processes.count; i++) {
        Process *process = recording.processes.items[i];
        knows_type |= select_from(process, &filter, &selection);
        if (filter.when)
            moment_note_summary(&recording, process, moment_ticks(process, filter.moment));
    }
    if (!knows_type)
        *LIST_PUSH(recording.notes) =
            arena_printf(&recording.arena, "the capture knows no type \"%s\"", filter.type);
    if (filter.state == STATE_LEAKED)
        note_what_leaks_leaves_out(&recording, &selection.listed);
    objects_sort(&selection.listed);
    if (!arguments_option(arguments, "json")) {
        print_table(&recording, &selection.listed);
        print_groups(stdout, &selection.summarized, STYLE_STRONG,
                     selection.is_doubtful ? "more in the summary may match"
                                           : "more in the summary",
                     GROUPS_ALL);
    } else {
        print_objects_as_json(&selection.listed);
        /* A program that counts the lines must not take them for all that was alive. */
        if (selection.summarized.count)
            *LIST_PUSH(recording.problems) =
                arena_printf(&recording.arena,
                             "%s%s more were alive then, whose history was dropped; diff and the "
                             "table show them by group",
                             selection.is_doubtful ? "up to " : "",
                             counted(objects_count(&selection.summarized), "object").text);
    }
    free(selection.listed.items);
    free(selection.summarized.items);
    return query_close(&recording);
}

const Command objects_command = {
    .name = "objects",
    .operands = "[CAPTURE]",
    .summary = "List every object with its name, state and call site",
    .options = options,
    .max_operands = 1,
    .run = run,
};
