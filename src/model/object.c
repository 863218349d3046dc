#include "model/object.h"

#include <stdio.h>

bool blocks_next(Bytes *blocks, CaptureBlockKind kind, void *head, size_t head_size, Block *block) {
    while (bytes_take_block(blocks, block))
        if (block->kind == kind && (!head_size || bytes_take(&block->content, head, head_size)))
            return true;
    return false;
}

bool entity_attribute(const Entity *entity, CaptureBlockKind kind, void *head, size_t size) {
    Bytes blocks = entity->attributes;
    Block block;
    return blocks_next(&blocks, kind, head, size, &block);
}

Bytes entity_detail(const Entity *entity) {
    Bytes blocks = entity->attributes;
    Block block;
    return blocks_next(&blocks, CAPTURE_BLOCK_DETAIL, NULL, 0, &block) ? block.content
                                                                       : (Bytes){"", 0};
}

const char *entity_type_name(const Entity *entity) {
    const char *name = entity->process->types[entity->facts.type].name;
    return name ? name : "unknown";
}

Entity *entity_source(const Entity *entity) {
    CaptureRelative source;
    if (entity_role(entity) == CAPTURE_ROLE_MEMORY ||
        !entity_attribute(entity, CAPTURE_BLOCK_SOURCE, &source, sizeof source))
        return NULL;
    return process_entity(entity->process, source.id);
}

Bytes entity_shader_name(const Entity *pipeline, CaptureShader shader, Bytes recorded) {
    const Entity *module = process_entity(pipeline->process, shader.module_id);
    return module && module->name ? (Bytes){module->name, strlen(module->name)} : recorded;
}

void entity_describe(const Entity *entity, Text *text) {
    char spare[16];
    const char *format = entity_format(entity, spare);
    if (entity_has(entity, CAPTURE_OBJECT_SPARSE))
        text_append_string(text, format ? "sparse " : "sparse");
    text_append_string(text, format ? format : "");
    text_append(text, entity_detail(entity).data, entity_detail(entity).size);
    CaptureMemory where;
    const CaptureHeader *header = &entity->process->header;
    if (entity_role(entity) == CAPTURE_ROLE_MEMORY && header->api == CAPTURE_API_VULKAN &&
        entity_attribute(entity, CAPTURE_BLOCK_MEMORY, &where, sizeof where) &&
        where.heap < header->heap_count)
        text_printf(text, "heap %u, type %u", header->heaps[where.heap].index, where.type_index);
    CaptureShape shape;
    if (!entity_attribute(entity, CAPTURE_BLOCK_SHAPE, &shape, sizeof shape))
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

const char *entity_format(const Entity *entity, char spare[16]) {
    if (!entity->facts.format)
        return NULL;
    const char *word = process_word(entity->process, CAPTURE_WORDS_FORMAT, entity->facts.format);
    if (!word)
        snprintf(spare, 16, "%u", entity->facts.format);
    return word ? word : spare;
}

static int compare_creation(const void *left, const void *right) {
    const Entity *a = *(Entity *const *)left;
    const Entity *b = *(Entity *const *)right;
    if (a->process != b->process)
        return COMPARE(a->process->id_base, b->process->id_base);
    if (a->facts.created.ticks != b->facts.created.ticks)
        return COMPARE(a->facts.created.ticks, b->facts.created.ticks);
    return COMPARE(a->facts.id, b->facts.id);
}

void entities_sort(EntityList *list) {
    /* Slots are often in that order already, with only the destroyed objects behind them. */
    size_t sorted = 1;
    while (sorted < list->count &&
           compare_creation(&list->items[sorted - 1], &list->items[sorted]) <= 0)
        sorted++;
    if (sorted >= list->count)
        return;
    size_t rest = list->count - sorted;
    Entity **tail = memcpy(must_allocate(rest, sizeof(Entity *)), list->items + sorted,
                           rest * sizeof(Entity *));
    qsort(tail, rest, sizeof(Entity *), compare_creation);
    while (rest > 0) {
        Entity **last = &list->items[sorted + rest - 1];
        if (sorted > 0 && compare_creation(&list->items[sorted - 1], &tail[rest - 1]) > 0)
            *last = list->items[--sorted];
        else
            *last = tail[--rest];
    }
    free(tail);
}

const EarlierName *entity_earlier_names(const Entity *entity, size_t *count) {
    const EarlierName *names = entity->process->earlier_names.items;
    size_t total = entity->process->earlier_names.count;
    size_t low = 0;
    for (size_t high = total; low < high;) {
        size_t middle = low + (high - low) / 2;
        if (names[middle].facts.id < entity->facts.id)
            low = middle + 1;
        else
            high = middle;
    }
    for (*count = 0; low + *count < total && names[low + *count].facts.id == entity->facts.id;)
        ++*count;
    return *count ? names + low : NULL;
}
