#include "cli/page/tables.h"
#include "analysis/callers.h"
#include "base/units.h"
#include "model/kinds.h"
#include "model/object.h"
#include "symbols/function_names.h"

#include <stdarg.h>

enum {
    MOST_MENTIONED = 50000,
    MOST_STACKS_OF_A_GROUP = 32,
    MOST_CALLERS = 4,
    LONGEST_NOTE = 256,
};

void page_word(Page *page, const char *key, const char *word) {
    json_number(page->json, key,
                intern(&page->words, 0, word ? word : "", word ? strlen(word) : 0));
}

void page_site(Page *page, const char *key, Process *process, uint32_t stack) {
    size_t site = id_map_add(&page->site_index, process_id_of(process, stack), page->sites.count);
    if (site == page->sites.count)
        *LIST_PUSH(page->sites) = (OwnedStack){.process = process, .id = stack};
    json_number(page->json, key, site);
}

void page_mention(Page *page, const Object *object) {
    size_t count = page->mentioned.count;
    if (object && !object->summarized_count && count < MOST_MENTIONED &&
        id_map_add(&page->mention_index, object_capture_id(object), count) == count)
        *LIST_PUSH(page->mentioned) = (Object *)object;
}

void page_object(Page *page, const char *key, const Object *object) {
    bool is_listed = object && !object->summarized_count;
    page_mention(page, object);
    json_number_or_null(page->json, key, is_listed ? object_capture_id(object) : 0, is_listed);
}

static void write_place(Page *page, const Symbol *symbol) {
    Text *scratch = &page->scratch;
    text_clear(scratch);
    symbol_describe_place(symbol, scratch);
    json_string(page->json, "place", must_string(scratch));
    text_clear(scratch);
    if (symbol && symbol->function)
        function_shorten(symbol->function, scratch);
    json_string(page->json, "function", scratch->length ? must_string(scratch) : NULL);
    json_string(page->json, "file", symbol ? symbol->file : NULL);
}

static void write_symbol(Page *page, const char *key, const Symbol *symbol) {
    json_object(page->json, key);
    write_place(page, symbol);
    if (symbol && (symbol->is_wrapper || symbol->is_library_internal))
        json_bool(page->json, "wrapper", true);
    json_end_object(page->json);
}

static void write_callers(Page *page, const ObjectList *members) {
    Callers callers;
    callers_make(&callers, members);
    json_array(page->json, "callers");
    if (callers.shared.count)
        write_symbol(page, NULL, callers.shared.items[0]);
    for (size_t i = 0; !callers.shared.count && i < callers.split.count && i < MOST_CALLERS; i++)
        if (callers.split.items[i].symbol)
            write_symbol(page, NULL, callers.split.items[i].symbol);
    json_end_array(page->json);
    json_bool(page->json, "more_callers",
              !callers.shared.count && callers.split.count > MOST_CALLERS);
    callers_free(&callers);
}

/* The page finds a group's members by their stacks. With too many, it gets none. */
static void write_stacks(Page *page, const ObjectList *members) {
    IdMap seen = {0};
    uint64_t ids[MOST_STACKS_OF_A_GROUP + 1];
    size_t count = 0;
    for (size_t i = 0; i < members->count && count <= MOST_STACKS_OF_A_GROUP; i++) {
        ids[count] = process_id_of(members->items[i]->process, members->items[i]->facts.stack);
        count += id_map_add(&seen, ids[count], count) == count;
    }
    json_array(page->json, "stacks");
    for (size_t i = 0; count <= MOST_STACKS_OF_A_GROUP && i < count; i++)
        json_number(page->json, NULL, ids[i]);
    json_end_array(page->json);
    id_map_free(&seen);
}

void page_group(Page *page, const Group *group) {
    Json *json = page->json;
    const Object *first = group->first;
    page_object(page, "id", first);
    json_string(json, "type", object_type_name(first));
    json_string(json, "kind", object_kind(first));
    json_number(json, "count", group->count);
    json_number(json, "bytes", group->bytes);
    json_string(json, "parts", group_parts_text(group));
    json_string(json, "pattern", group->pattern);
    json_bool(json, "inferred", group->is_inferred);
    write_symbol(page, "call", object_site(first));
    write_callers(page, &group->members);
    write_stacks(page, &group->members);
}

void page_leaves_out(Page *page, const char *view, const char *format, ...) {
    char text[LONGEST_NOTE];
    va_list arguments;
    va_start(arguments, format);
    vsnprintf(text, sizeof text, format, arguments);
    va_end(arguments);
    *LIST_PUSH(page->left_out) =
        (LeftOut){.view = view, .text = arena_string(&page->recording->arena, text)};
}

size_t page_limit(Page *page, const char *view, size_t count, size_t most, const char *which,
                  const char *noun) {
    if (count > most)
        page_leaves_out(page, view, "the page has the %s %s of %s", which, count_text(most).text,
                        counted(count, noun).text);
    return count > most ? most : count;
}

static void write_site(Page *page, const OwnedStack *site) {
    Json *json = page->json;
    size_t count;
    const Symbol *stack = process_stack(site->process, site->id, &count);
    const Symbol *call = process_site(site->process, site->id);
    json_object(json, NULL);
    json_number(json, "id", process_id_of(site->process, site->id));
    json_number(json, "pid", site->process->header.pid);
    json_number(json, "process", site->process->number);
    write_symbol(page, "call", call);
    json_number_or_null(json, "owner", site->owner ? (uint64_t)(site->owner - stack) : 0,
                        site->owner != NULL);
    json_array(json, "stack");
    for (size_t i = 0; i < count; i++)
        write_symbol(page, NULL, &stack[i]);
    json_end_array(json);
    json_end_object(json);
}

void page_tables(Page *page) {
    Json *json = page->json;
    json_array(json, "words");
    for (size_t i = 0; i < page->words.keys.count; i++)
        json_string(json, NULL, page->words.keys.items[i].text);
    json_end_array(json);
    owners_find(page->sites.items, page->sites.count);
    json_array(json, "sites");
    for (size_t i = 0; i < page->sites.count; i++)
        write_site(page, &page->sites.items[i]);
    json_end_array(json);
    json_array(json, "left_out");
    for (size_t i = 0; i < page->left_out.count; i++) {
        json_object(json, NULL);
        json_string(json, "view", page->left_out.items[i].view);
        json_string(json, "text", page->left_out.items[i].text);
        json_end_object(json);
    }
    json_end_array(json);
}

void page_free(Page *page) {
    interner_free(&page->words);
    id_map_free(&page->site_index);
    id_map_free(&page->mention_index);
    free(page->sites.items);
    free(page->mentioned.items);
    free(page->left_out.items);
    text_free(&page->scratch);
}
