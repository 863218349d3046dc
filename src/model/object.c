#include "model/object.h"

#include <stdio.h>

bool blocks_next(Bytes *blocks, CaptureBlockKind kind, void *head, size_t head_size, Block *block) {
    while (bytes_take_block(blocks, block))
        if (block->kind == kind && (!head_size || bytes_take(&block->content, head, head_size)))
            return true;
    return false;
}

bool object_attribute(const Object *object, CaptureBlockKind kind, void *head, size_t size) {
    Bytes blocks = object->attributes;
    Block block;
    return blocks_next(&blocks, kind, head, size, &block);
}

Bytes object_detail(const Object *object) {
    Bytes blocks = object->attributes;
    Block block;
    return blocks_next(&blocks, CAPTURE_BLOCK_DETAIL, NULL, 0, &block) ? block.content
                                                                       : (Bytes){"", 0};
}

const char *object_type_name(const Object *object) {
    const char *name = object->process->types[object->facts.type].name;
    return name ? name : "unknown";
}

Object *object_source(const Object *object) {
    CaptureRelative source;
    if (object_role(object) == CAPTURE_ROLE_MEMORY ||
        !object_attribute(object, CAPTURE_BLOCK_SOURCE, &source, sizeof source))
        return NULL;
    return process_object(object->process, source.id);
}

Bytes object_shader_name(const Object *pipeline, CaptureShader shader, Bytes recorded) {
    const Object *module = process_object(pipeline->process, shader.module_id);
    return module && module->name ? (Bytes){module->name, strlen(module->name)} : recorded;
}

void object_describe_details(const Object *object, Text *text) {
    char spare[16];
    const char *format = object_format(object, spare);
    if (object_has(object, CAPTURE_OBJECT_IMPORTED))
        text_append_string(text, format || object_role(object) == CAPTURE_ROLE_MEMORY ? "imported "
                                                                                      : "imported");
    if (object_has(object, CAPTURE_OBJECT_SPARSE))
        text_append_string(text, format ? "sparse " : "sparse");
    text_append_string(text, format ? format : "");
    text_append(text, object_detail(object).data, object_detail(object).size);
    CaptureMemory where;
    const CaptureHeader *header = &object->process->header;
    if (object_role(object) == CAPTURE_ROLE_MEMORY && header->api == CAPTURE_API_VULKAN &&
        object_attribute(object, CAPTURE_BLOCK_MEMORY, &where, sizeof where) &&
        where.heap < header->heap_count)
        text_printf(text, "heap %u, type %u", header->heaps[where.heap].index, where.type_index);
    CaptureShape shape;
    if (!object_attribute(object, CAPTURE_BLOCK_SHAPE, &shape, sizeof shape))
        return;
    text_printf(text, "%s%ux%u", format ? " " : "", shape.width, shape.height);
    if (shape.depth > 1)
        text_printf(text, "x%u", shape.depth);
    if (shape.layers > 1)
        text_printf(text, ", %u layers", shape.layers);
    if (shape.mip_levels > 1)
        text_printf(text, ", %u mips", shape.mip_levels);
    if (shape.samples > 1)
        text_printf(text, ", %u samples", shape.samples);
}

const char *object_format(const Object *object, char spare[16]) {
    if (!object->facts.format)
        return NULL;
    const char *word = process_word(object->process, CAPTURE_WORDS_FORMAT, object->facts.format);
    if (!word)
        snprintf(spare, 16, "%u", object->facts.format);
    return word ? word : spare;
}

uint64_t objects_count(const ObjectList *list) {
    uint64_t count = 0;
    for (size_t i = 0; i < list->count; i++)
        count += object_count(list->items[i]);
    return count;
}

static int compare_creation(const void *left, const void *right) {
    const Object *a = *(Object *const *)left;
    const Object *b = *(Object *const *)right;
    if (a->process != b->process)
        return COMPARE(a->process->id_base, b->process->id_base);
    if (a->facts.created.ticks != b->facts.created.ticks)
        return COMPARE(a->facts.created.ticks, b->facts.created.ticks);
    return COMPARE(a->facts.id, b->facts.id);
}

void objects_sort(ObjectList *list) {
    /* Slots are often in that order already, with only the destroyed objects behind them. */
    size_t sorted = 1;
    while (sorted < list->count &&
           compare_creation(&list->items[sorted - 1], &list->items[sorted]) <= 0)
        sorted++;
    if (sorted >= list->count)
        return;
    size_t rest = list->count - sorted;
    Object **tail = memcpy(must_allocate(rest, sizeof(Object *)), list->items + sorted,
                           rest * sizeof(Object *));
    qsort(tail, rest, sizeof(Object *), compare_creation);
    while (rest > 0) {
        Object **last = &list->items[sorted + rest - 1];
        if (sorted > 0 && compare_creation(&list->items[sorted - 1], &tail[rest - 1]) > 0)
            *last = list->items[--sorted];
        else
            *last = tail[--rest];
    }
    free(tail);
}

const EarlierName *object_earlier_names(const Object *object, size_t *count) {
    const EarlierName *names = object->process->earlier_names.items;
    size_t total = object->process->earlier_names.count;
    size_t low = 0;
    for (size_t high = total; low < high;) {
        size_t middle = low + (high - low) / 2;
        if (names[middle].facts.id < object->facts.id)
            low = middle + 1;
        else
            high = middle;
    }
    for (*count = 0; low + *count < total && names[low + *count].facts.id == object->facts.id;)
        ++*count;
    return *count ? names + low : NULL;
}
