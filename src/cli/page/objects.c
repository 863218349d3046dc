/* Writes the page's objects as rows of values. What many objects share (words, details and call
 * sites) is written once, in lists, and a row has only the index into such a list. */
#include "cli/output/object_json.h"
#include "cli/page/page.h"
#include "model/object.h"
#include "symbols/function_names.h"

typedef struct Tables {
    Interner words, details;
    IdMap site_index;
    ObjectList sites; /* One object from each call site. */
    Text scratch;
} Tables;

static void write_word(Json *json, Tables *tables, const char *word) {
    json_number(json, NULL, intern(&tables->words, 0, word, strlen(word)));
}

static void write_earlier_names(Json *json, const Object *object) {
    size_t count;
    const EarlierName *names = object_earlier_names(object, &count);
    if (!count)
        return;
    json_number(json, "renames", count);
    json_array(json, "earlier");
    for (size_t i = count > PAGE_MOST_EARLIER_NAMES ? count - PAGE_MOST_EARLIER_NAMES : 0;
         i < count; i++) {
        json_object(json, NULL);
        json_string(json, "name", names[i].name);
        json_number(json, "frame", names[i].facts.frame);
        json_end_object(json);
    }
    json_end_array(json);
}

static void write_details(Json *json, Tables *tables, const Object *object) {
    text_clear(&tables->scratch);
    Json details = {.text = tables->scratch};
    json_object(&details, NULL);
    json_object_details(&details, object, PAGE_MOST_TAG_BYTES);
    write_earlier_names(&details, object);
    json_end_object(&details);
    tables->scratch = details.text;
    json_number(json, NULL, intern(&tables->details, 0, details.text.bytes, details.text.length));
}

static void write_site(Json *json, Tables *tables, Object *object) {
    uint64_t stack = process_id_of(object->process, object->facts.stack);
    size_t site = id_map_add(&tables->site_index, stack, tables->sites.count);
    if (site == tables->sites.count)
        *LIST_PUSH(tables->sites) = object;
    json_number(json, NULL, site);
}

/* The page finds a value in a row by the name of its column. */
static void write_columns(Json *json) {
    json_array(json, "columns");
    for (const ObjectField *field = object_fields; field->name; field++)
        if (field->outputs & IN_PAGE)
            json_string(json, NULL, field->name);
    json_string(json, NULL, "details");
    json_end_array(json);
}

static void write_row(Json *json, Tables *tables, Object *object) {
    json_array(json, NULL);
    for (const ObjectField *field = object_fields; field->name; field++) {
        if (!(field->outputs & IN_PAGE))
            continue;
        if (field->type == VALUE_SITE) {
            write_site(json, tables, object);
            continue;
        }
        FieldValue value = field->read(object, &tables->scratch);
        if (field->type == VALUE_WORD)
            write_word(json, tables, value.is_null ? "" : value.text);
        else
            json_field(json, NULL, field->type, value);
    }
    write_details(json, tables, object);
    json_end_array(json);
}

static void write_place(Json *json, const char *key, const Symbol *symbol, Text *scratch) {
    text_clear(scratch);
    symbol_describe_place(symbol, scratch);
    json_object(json, key);
    json_string(json, "place", must_string(scratch));
    text_clear(scratch);
    if (symbol && symbol->function)
        function_shorten(symbol->function, scratch);
    json_string(json, "function", scratch->length ? must_string(scratch) : NULL);
    json_string(json, "file", symbol ? symbol->file : NULL);
    json_end_object(json);
}

static void write_tables(Json *json, Tables *tables) {
    json_array(json, "words");
    for (size_t i = 0; i < tables->words.keys.count; i++)
        json_string(json, NULL, tables->words.keys.items[i].text);
    json_end_array(json);
    json_array(json, "details");
    for (size_t i = 0; i < tables->details.keys.count; i++)
        json_verbatim(json, NULL,
                      (Bytes){.data = tables->details.keys.items[i].text,
                              .size = tables->details.keys.items[i].length});
    json_end_array(json);
    json_array(json, "sites");
    for (size_t at = 0; at < tables->sites.count; at++) {
        const Object *object = tables->sites.items[at];
        size_t count;
        const Symbol *stack = object_stack(object, &count);
        json_object(json, NULL);
        json_number(json, "pid", object->process->header.pid);
        write_place(json, "call", object_site(object), &tables->scratch);
        json_array(json, "stack");
        for (size_t i = 0; i < count; i++)
            write_place(json, NULL, &stack[i], &tables->scratch);
        json_end_array(json);
        json_end_object(json);
    }
    json_end_array(json);
}

static uint64_t importance(const Object *object) {
    return object->state == STATE_DESTROYED ? process_ns(object->process, object->ended.ticks)
                                            : UINT64_MAX - (object->state == STATE_LIVE);
}

static int compare_importance(const void *left, const void *right) {
    const Object *a = *(Object *const *)left;
    const Object *b = *(Object *const *)right;
    if (importance(a) != importance(b))
        return COMPARE(importance(b), importance(a));
    return object_size(a) != object_size(b) ? COMPARE(object_size(b), object_size(a))
                                            : COMPARE(object_capture_id(a), object_capture_id(b));
}

void page_objects(Json *json, Recording *recording) {
    ObjectList list = recording_objects(recording);
    if (list.count > PAGE_MOST_OBJECTS) {
        LIST_SORT(list, compare_importance);
        list.count = page_limit(recording, list.count, PAGE_MOST_OBJECTS,
                                "leaked, live and last destroyed", "object");
        objects_sort(&list);
    }
    Tables tables = {0};
    write_columns(json);
    json_array(json, "rows");
    for (size_t i = 0; i < list.count; i++)
        write_row(json, &tables, list.items[i]);
    json_end_array(json);
    write_tables(json, &tables);
    interner_free(&tables.words);
    interner_free(&tables.details);
    id_map_free(&tables.site_index);
    free(tables.sites.items);
    text_free(&tables.scratch);
    free(list.items);
}
