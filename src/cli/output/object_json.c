#include "cli/output/object_json.h"
#include "model/object.h"
#include "model/tags.h"

void json_symbol(Json *json, const char *key, const Symbol *symbol) {
    const Symbol *known = symbol ? symbol : &(Symbol){0};
    json_object(json, key);
    json_string(json, "function", known->function);
    json_string(json, "file", known->file);
    json_number_or_null(json, "line", known->line, known->line != 0);
    json_string(json, "module", known->module);
    if (symbol)
        json_handle(json, "offset", symbol->offset);
    if (known->is_inlined)
        json_bool(json, "inlined", true);
    json_end_object(json);
}

static void write_usage(Json *json, const Entity *entity) {
    CaptureVocabulary words = entity->process->types[entity->facts.type].usage;
    if (words == CAPTURE_WORDS_NONE)
        return;
    json_array(json, "usage");
    for (uint32_t rest = entity->facts.usage; rest; rest &= rest - 1) {
        uint32_t bit = rest & (0 - rest);
        const char *word = process_word(entity->process, words, bit);
        if (word)
            json_string(json, NULL, word);
        else
            json_handle(json, NULL, bit);
    }
    json_end_array(json);
}

static void write_shape(Json *json, const Entity *entity) {
    CaptureShape shape;
    if (!entity_attribute(entity, CAPTURE_BLOCK_SHAPE, &shape, sizeof shape))
        return;
    json_array(json, "extent");
    json_number(json, NULL, shape.width);
    json_number(json, NULL, shape.height);
    json_number(json, NULL, shape.depth);
    json_end_array(json);
    json_number(json, "layers", shape.layers);
    json_number(json, "mip_levels", shape.mip_levels);
    json_number(json, "samples", shape.samples);
}

static void write_heap(Json *json, const Entity *holder) {
    CaptureMemory where;
    if (!holder || !entity_attribute(holder, CAPTURE_BLOCK_MEMORY, &where, sizeof where) ||
        where.heap >= holder->process->header.heap_count)
        return;
    json_number(json, "heap", holder->process->header.heaps[where.heap].index);
    json_number(json, "memory_type", where.type_index);
}

static void write_bindings(Json *json, const Entity *entity) {
    Bytes blocks = entity->attributes;
    CaptureBinding binding;
    if (!entity_attribute(entity, CAPTURE_BLOCK_BINDING, &binding, sizeof binding))
        return;
    json_array(json, "bindings");
    for (Block block;
         blocks_next(&blocks, CAPTURE_BLOCK_BINDING, &binding, sizeof binding, &block);) {
        json_object(json, NULL);
        json_number_or_null(json, "memory", process_id_of(entity->process, binding.memory.id),
                            binding.memory.id != 0);
        json_number(json, "offset", binding.offset);
        json_number(json, "size", binding.size);
        write_heap(json, process_entity(entity->process, binding.memory.id));
        json_end_object(json);
    }
    json_end_array(json);
}

static void write_shaders(Json *json, const Entity *pipeline) {
    LIST_OF(Bytes) names = {0};
    Bytes blocks = pipeline->attributes;
    CaptureShader shader;
    for (Block block; blocks_next(&blocks, CAPTURE_BLOCK_SHADER, &shader, sizeof shader, &block);)
        *LIST_PUSH(names) = entity_shader_name(pipeline, shader, block.content);
    json_array(json, "shaders");
    for (size_t i = names.count; i-- > 0;)
        if (names.items[i].size)
            json_text(json, NULL, names.items[i]);
    json_end_array(json);
    free(names.items);
}

static void write_tags(Json *json, const Entity *entity, size_t most_bytes) {
    Tags tags = {0};
    entity_tags(entity, &tags);
    json_array(json, "tags");
    for (size_t i = 0; i < tags.count; i++) {
        const Tag *tag = &tags.items[i];
        json_object(json, NULL);
        json_string(json, "key", tag->key);
        json_number(json, "size", tag->data.size);
        json_hex(
            json, "hex",
            (Bytes){tag->data.data, tag->data.size < most_bytes ? tag->data.size : most_bytes});
        if (tag->text.data)
            json_text(
                json, "text",
                (Bytes){tag->text.data, tag->text.size < most_bytes ? tag->text.size : most_bytes});
        if (tag->is_cut || tag->data.size > most_bytes)
            json_bool(json, "cut", true);
        json_end_object(json);
    }
    json_end_array(json);
    free(tags.items);
}

void json_entity_details(Json *json, const Entity *entity, size_t most_tag_bytes) {
    char spare[16];
    if (entity->facts.format)
        json_string(json, "format", entity_format(entity, spare));
    write_usage(json, entity);
    write_shape(json, entity);
    write_heap(json, entity);
    write_bindings(json, entity);
    CaptureRelative source;
    if (entity_role(entity) != CAPTURE_ROLE_MEMORY &&
        entity_attribute(entity, CAPTURE_BLOCK_SOURCE, &source, sizeof source) && source.id)
        json_number(json, "source", process_id_of(entity->process, source.id));
    if (entity_role(entity) == CAPTURE_ROLE_PIPELINE)
        write_shaders(json, entity);
    if (entity_detail(entity).size)
        json_text(json, "detail", entity_detail(entity));
    uint64_t references;
    if (entity_attribute(entity, CAPTURE_BLOCK_REFERENCES, &references, sizeof references))
        json_number(json, "references", references);
    if (entity->state != STATE_DESTROYED && entity_has(entity, CAPTURE_OBJECT_RELEASED))
        json_bool(json, "released", true);
    if (entity_has(entity, CAPTURE_OBJECT_ADOPTED))
        json_bool(json, "adopted", true);
    if (entity_has(entity, CAPTURE_OBJECT_SPARSE))
        json_bool(json, "sparse", true);
    if (entity->name_is_cut)
        json_bool(json, "name_cut", true);
    if (entity->name && !utf8_is_valid(entity->name, strlen(entity->name)))
        json_hex(json, "name_hex", (Bytes){entity->name, strlen(entity->name)});
    write_tags(json, entity, most_tag_bytes);
}

static void write_stack(Json *json, const Entity *entity) {
    size_t count;
    const Symbol *stack = entity_stack(entity, &count);
    if (count < 2 && !(entity->process->header.options & CAPTURE_OPTION_STACKS))
        return;
    json_array(json, "stack");
    for (size_t i = 0; i < count; i++)
        json_symbol(json, NULL, &stack[i]);
    json_end_array(json);
}

static void write_entity(Json *json, const Entity *entity) {
    const Process *process = entity->process;
    const CaptureObject *facts = &entity->facts;
    bool is_destroyed = entity->state == STATE_DESTROYED;
    json_object(json, NULL);
    json_number(json, "id", entity_id(entity));
    json_number(json, "pid", process->header.pid);
    json_number(json, "process", process->number);
    json_string(json, "type", entity_type_name(entity));
    json_handle(json, "handle", facts->handle);
    json_string(json, "name", entity->name);
    json_string(json, "inferred_name", entity->inferred_name);
    json_number_or_null(json, "parent", process_id_of(process, facts->parent), facts->parent != 0);
    json_string(json, "state", state_words[entity->state]);
    json_number_or_null(json, "size", facts->size, entity_has(entity, CAPTURE_OBJECT_SIZED));
    json_number(json, "created_frame", facts->created.frame);
    json_number_or_null(json, "destroyed_frame", entity->ended.frame, is_destroyed);
    json_number(json, "created_ns", process_ns(process, facts->created.ticks));
    json_number_or_null(json, "destroyed_ns", process_ns(process, entity->ended.ticks),
                        is_destroyed);
    json_number(json, "thread", facts->created.thread);
    json_symbol(json, "site", entity_site(entity));
    write_stack(json, entity);
    json_entity_details(json, entity, SIZE_MAX);
    json_end_line(json);
}

void print_entities_as_json(const EntityList *entities) {
    Json json = {stdout};
    for (size_t i = 0; i < entities->count; i++)
        write_entity(&json, entities->items[i]);
    json_finish(&json);
}
