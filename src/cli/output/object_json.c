#include "cli/output/object_json.h"
#include "analysis/memory/bindings.h"
#include "base/text.h"
#include "model/kinds.h"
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

static void write_usage(Json *json, const Object *object) {
    CaptureVocabulary words = object->process->types[object->facts.type].usage;
    if (words == CAPTURE_WORDS_NONE)
        return;
    json_array(json, "usage");
    for (uint32_t rest = object->facts.usage; rest; rest &= rest - 1) {
        uint32_t bit = rest & (0 - rest);
        const char *word = process_word(object->process, words, bit);
        if (word)
            json_string(json, NULL, word);
        else
            json_handle(json, NULL, bit);
    }
    json_end_array(json);
}

static void write_shape(Json *json, const Object *object) {
    CaptureShape shape;
    if (!object_attribute(object, CAPTURE_BLOCK_SHAPE, &shape, sizeof shape))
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

static void write_heap(Json *json, const Object *holder) {
    CaptureMemory where;
    if (!holder || !object_attribute(holder, CAPTURE_BLOCK_MEMORY, &where, sizeof where) ||
        where.heap >= holder->process->header.heap_count)
        return;
    json_number(json, "heap", holder->process->header.heaps[where.heap].index);
    json_number(json, "memory_type", where.type_index);
}

static void write_bindings(Json *json, const Object *object) {
    Bindings bindings = bindings_last(object);
    if (bindings.count)
        json_array(json, "bindings");
    for (size_t i = 0; i < bindings.count; i++) {
        const Binding *binding = &bindings.items[i];
        json_object(json, NULL);
        json_number_or_null(json, "memory", process_id_of(object->process, binding->memory_id),
                            binding->memory_id != 0);
        json_number(json, "offset", binding->offset);
        json_number(json, "size", binding->size);
        write_heap(json, process_object(object->process, binding->memory_id));
        json_end_object(json);
    }
    if (bindings.count)
        json_end_array(json);
    free(bindings.items);
}

static void write_shaders(Json *json, const Object *pipeline) {
    LIST_OF(Bytes) names = {0};
    Bytes blocks = pipeline->attributes;
    CaptureShader shader;
    for (Block block; blocks_next(&blocks, CAPTURE_BLOCK_SHADER, &shader, sizeof shader, &block);)
        *LIST_PUSH(names) = object_shader_name(pipeline, shader, block.content);
    json_array(json, "shaders");
    for (size_t i = names.count; i-- > 0;)
        if (names.items[i].size)
            json_text(json, NULL, names.items[i]);
    json_end_array(json);
    free(names.items);
}

static void write_tags(Json *json, const Object *object, size_t most_bytes) {
    Tags tags = {0};
    object_tags(object, &tags);
    json_array(json, "tags");
    for (size_t i = 0; i < tags.count; i++) {
        const Tag *tag = &tags.items[i];
        json_object(json, NULL);
        json_string(json, "key", tag->key);
        json_number(json, "size", tag->data.size);
        json_hex(json, "hex",
                 (Bytes){.data = tag->data.data,
                         .size = tag->data.size < most_bytes ? tag->data.size : most_bytes});
        if (tag->text.data)
            json_text(json, "text",
                      (Bytes){.data = tag->text.data,
                              .size = tag->text.size < most_bytes ? tag->text.size : most_bytes});
        if (tag->is_cut || tag->data.size > most_bytes)
            json_bool(json, "cut", true);
        json_end_object(json);
    }
    json_end_array(json);
    free(tags.items);
}

void json_object_details(Json *json, const Object *object, size_t most_tag_bytes) {
    char spare[16];
    if (object->facts.format)
        json_string(json, "format", object_format(object, spare));
    write_usage(json, object);
    write_shape(json, object);
    write_heap(json, object);
    write_bindings(json, object);
    CaptureRelative source;
    if (object_role(object) != CAPTURE_ROLE_MEMORY &&
        object_attribute(object, CAPTURE_BLOCK_SOURCE, &source, sizeof source) && source.id)
        json_number(json, "source", process_id_of(object->process, source.id));
    if (object_role(object) == CAPTURE_ROLE_PIPELINE)
        write_shaders(json, object);
    if (object_detail(object).size)
        json_text(json, "detail", object_detail(object));
    uint64_t references;
    if (object_attribute(object, CAPTURE_BLOCK_REFERENCES, &references, sizeof references))
        json_number(json, "references", references);
    if (object->state != STATE_DESTROYED && object_has(object, CAPTURE_OBJECT_RELEASED))
        json_bool(json, "released", true);
    if (object_has(object, CAPTURE_OBJECT_ADOPTED))
        json_bool(json, "adopted", true);
    if (object_has(object, CAPTURE_OBJECT_SPARSE))
        json_bool(json, "sparse", true);
    if (object_has(object, CAPTURE_OBJECT_IMPORTED))
        json_bool(json, "imported", true);
    if (object->name_is_cut)
        json_bool(json, "name_cut", true);
    if (object->name && !utf8_is_valid(object->name, strlen(object->name)))
        json_hex(json, "name_hex", (Bytes){.data = object->name, .size = strlen(object->name)});
    write_tags(json, object, most_tag_bytes);
}

static void write_stack(Json *json, const Object *object) {
    size_t count;
    const Symbol *stack = object_stack(object, &count);
    if (count == 0 && !(object->process->header.options & CAPTURE_OPTION_STACKS))
        return;
    json_array(json, "stack");
    for (size_t i = 0; i < count; i++)
        json_symbol(json, NULL, &stack[i]);
    json_end_array(json);
}

void json_field(Json *json, const char *key, ValueType type, FieldValue value) {
    if (value.is_null)
        json_null(json, key);
    else if (type == VALUE_NUMBER)
        json_number(json, key, value.number);
    else if (type == VALUE_HANDLE)
        json_handle(json, key, value.number);
    else
        json_string(json, key, value.text);
}

static void write_object(Json *json, const Object *object, Text *scratch) {
    json_object(json, NULL);
    for (const ObjectField *field = object_fields; field->name; field++) {
        if (!(field->outputs & IN_JSON))
            continue;
        if (field->type == VALUE_SITE)
            json_symbol(json, field->name, object_site(object));
        else
            json_field(json, field->name, field->type, field->read(object, scratch));
    }
    write_stack(json, object);
    json_object_details(json, object, SIZE_MAX);
    json_end_line(json);
}

void json_group(Json *json, const Group *group) {
    json_string(json, "type", object_type_name(group->first));
    json_string(json, "name", group->is_inferred ? NULL : group->pattern);
    json_string(json, "inferred_name", group->is_inferred ? group->pattern : NULL);
    json_string(json, "kind", object_kind(group->first));
    json_symbol(json, "site", object_site(group->first));
    json_number(json, "pid", group->first->process->header.pid);
    json_number(json, "process", group->first->process->number);
}

void print_objects_as_json(const ObjectList *objects) {
    Json json = {.stream = stdout};
    Text scratch = {0};
    for (size_t i = 0; i < objects->count; i++)
        write_object(&json, objects->items[i], &scratch);
    text_free(&scratch);
    json_finish(&json);
}
