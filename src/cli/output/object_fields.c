#include "cli/output/object_fields.h"
#include "model/kinds.h"
#include "model/object.h"

static FieldValue number(uint64_t value) {
    return (FieldValue){.number = value};
}

static FieldValue number_if(bool is_known, uint64_t value) {
    return (FieldValue){.number = value, .is_null = !is_known};
}

static FieldValue text(const char *value) {
    return (FieldValue){.text = value, .is_null = !value};
}

/* Defines read_NAME(), which returns an expression of `object`. */
#define READER(name, value)                                                                        \
    static FieldValue read_##name(const Object *object, Text *scratch) {                           \
        (void)scratch;                                                                             \
        return value;                                                                              \
    }

READER(id, number(object_capture_id(object)))
READER(pid, number(object->process->header.pid))
READER(process, number(object->process->number))
READER(type, text(object_type_name(object)))
READER(handle, number(object->facts.handle))
READER(name, text(object->name))
READER(inferred_name, text(object->inferred_name))
READER(kind, text(object_kind(object)))
READER(parent,
       number_if(object->facts.parent != 0, process_id_of(object->process, object->facts.parent)))
READER(state, text(state_words[object->state]))
READER(created_frame, number(object->facts.created.frame))
READER(destroyed_frame, number_if(object->state == STATE_DESTROYED, object->ended.frame))
READER(created_ns, number(process_ns(object->process, object->facts.created.ticks)))
READER(destroyed_ns, number_if(object->state == STATE_DESTROYED,
                               process_ns(object->process, object->ended.ticks)))
READER(thread, number(object->facts.created.thread))
/* A leaked object is never destroyed, but its life ends with that of its device. */
READER(ended_ns, number_if(object->state != STATE_LIVE && object->ended.ticks != UINT64_MAX,
                           process_ns(object->process, object->ended.ticks)))

static bool find_described_size(const Object *object, uint64_t *size) {
    return object->process->header.api == CAPTURE_API_DIRECT3D &&
           object_attribute(object, CAPTURE_BLOCK_DESCRIBED_SIZE, size, sizeof *size);
}

static FieldValue read_size(const Object *object, Text *scratch) {
    (void)scratch;
    uint64_t size;
    return find_described_size(object, &size)
               ? number(size)
               : number_if(object_has(object, CAPTURE_OBJECT_SIZED), object->facts.size);
}

READER(device_size, number_if(find_described_size(object, &(uint64_t){0}), object->facts.size))

static FieldValue read_description(const Object *object, Text *scratch) {
    text_clear(scratch);
    object_describe_details(object, scratch);
    return text(scratch->length ? must_string(scratch) : NULL);
}

enum {
    IN_ALL = IN_JSON | IN_SHEET | IN_PAGE
};

#define FIELD(field, its_type, its_outputs)                                                        \
    { .name = #field, .type = (its_type), .outputs = (its_outputs), .read = read_##field }

const ObjectField object_fields[] = {
    FIELD(id, VALUE_NUMBER, IN_ALL),
    FIELD(pid, VALUE_NUMBER, IN_JSON | IN_SHEET),
    FIELD(type, VALUE_WORD, IN_ALL),
    FIELD(handle, VALUE_HANDLE, IN_ALL),
    FIELD(name, VALUE_TEXT, IN_ALL),
    FIELD(inferred_name, VALUE_TEXT, IN_ALL),
    FIELD(parent, VALUE_NUMBER, IN_ALL),
    FIELD(state, VALUE_WORD, IN_ALL),
    FIELD(size, VALUE_NUMBER, IN_ALL),
    FIELD(created_frame, VALUE_NUMBER, IN_ALL),
    FIELD(destroyed_frame, VALUE_NUMBER, IN_ALL),
    FIELD(created_ns, VALUE_NUMBER, IN_ALL),
    FIELD(destroyed_ns, VALUE_NUMBER, IN_JSON | IN_SHEET),
    FIELD(thread, VALUE_NUMBER, IN_JSON | IN_SHEET),
    FIELD(description, VALUE_WORD, IN_SHEET | IN_PAGE),
    {.name = "site", .type = VALUE_SITE, .outputs = IN_ALL},
    FIELD(process, VALUE_NUMBER, IN_JSON | IN_SHEET),
    FIELD(ended_ns, VALUE_NUMBER, IN_PAGE),
    FIELD(kind, VALUE_WORD, IN_ALL),
    FIELD(device_size, VALUE_NUMBER, IN_ALL),
    {0},
};
