/* Writes the page's objects as rows of values. What many objects share (words, details and call
 * sites) is written once, in lists, and a row has only the index into such a list. */
#include "analysis/objects/notable.h"
#include "cli/output/object_json.h"
#include "cli/page/parts.h"
#include "model/object.h"

enum {
    MOST_EARLIER_NAMES = 20,
    MOST_TAG_BYTES = 256,
};

static void write_earlier_names(Json *json, const Object *object) {
    size_t count;
    const EarlierName *names = object_earlier_names(object, &count);
    if (!count)
        return;
    json_number(json, "renames", count);
    json_array(json, "earlier");
    for (size_t i = count > MOST_EARLIER_NAMES ? count - MOST_EARLIER_NAMES : 0; i < count; i++) {
        json_object(json, NULL);
        json_string(json, "name", names[i].name);
        json_number(json, "frame", names[i].facts.frame);
        json_end_object(json);
    }
    json_end_array(json);
}

static void write_details(Page *page, Interner *known, const Object *object) {
    text_clear(&page->scratch);
    Json details = {.text = page->scratch};
    json_object(&details, NULL);
    json_object_details(&details, object, MOST_TAG_BYTES);
    write_earlier_names(&details, object);
    json_end_object(&details);
    page->scratch = details.text;
    json_number(page->json, NULL, intern(known, 0, details.text.bytes, details.text.length));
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

static void write_row(Page *page, Interner *details, Object *object) {
    json_array(page->json, NULL);
    for (const ObjectField *field = object_fields; field->name; field++) {
        if (!(field->outputs & IN_PAGE))
            continue;
        if (field->type == VALUE_SITE) {
            page_site(page, NULL, object->process, object->facts.stack);
            continue;
        }
        FieldValue value = field->read(object, &page->scratch);
        if (field->type == VALUE_WORD)
            page_word(page, NULL, value.is_null ? NULL : value.text);
        else
            json_field(page->json, NULL, field->type, value);
    }
    write_details(page, details, object);
    json_end_array(page->json);
}

static ObjectList find_notable(Page *page) {
    static const size_t most[LIFE_COUNT] = {
        [LIFE_REMAINING] = 200000, [LIFE_LONG] = 100000, [LIFE_SHORT] = 20000};
    static const char *const words[LIFE_COUNT][2] = {
        [LIFE_REMAINING] = {"leaked and largest", "remaining object"},
        [LIFE_LONG] = {"longest-lived", "destroyed object"},
        [LIFE_SHORT] = {"last", "short-lived object"}};
    NotableObjects notable = objects_find_notable(page->recording, most);
    for (Life life = 0; life < LIFE_COUNT; life++)
        page_limit(page, "objects", notable.counts[life], most[life], words[life][0],
                   words[life][1]);
    return notable.list;
}

void page_objects(Page *page, bool wants_notable) {
    Json *json = page->json;
    ObjectList list = wants_notable ? find_notable(page) : (ObjectList){0};
    for (size_t i = 0; i < page->mentioned.count; i++)
        *LIST_PUSH(list) = page->mentioned.items[i];
    objects_sort(&list);
    Interner details = {0};
    write_columns(json);
    json_array(json, "rows");
    for (size_t i = 0; i < list.count; i++)
        if (!i || list.items[i] != list.items[i - 1])
            write_row(page, &details, list.items[i]);
    json_end_array(json);
    json_array(json, "details");
    for (size_t i = 0; i < details.keys.count; i++)
        json_verbatim(
            json, NULL,
            (Bytes){.data = details.keys.items[i].text, .size = details.keys.items[i].length});
    json_end_array(json);
    interner_free(&details);
    free(list.items);
}
