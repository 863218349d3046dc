/* Questions about one object. */
#ifndef GPUNAMES_MODEL_OBJECT_H
#define GPUNAMES_MODEL_OBJECT_H

#include "model/process.h"

/* Takes blocks off the front up to one of the kind, and copies its fixed head off its content. */
bool blocks_next(Bytes *blocks, CaptureBlockKind kind, void *head, size_t head_size, Block *block);

/* Copies the head of the newest attribute of the kind; false if there is none. */
bool object_attribute(const Object *object, CaptureBlockKind kind, void *head, size_t size);

/* Its adapter, engine or queue family; empty if there is none. */
Bytes object_detail(const Object *object);

const char *object_type_name(const Object *object);
/* What a view shows, or an image's swapchain; NULL if there is none, or history has dropped it. */
Object *object_source(const Object *object);
/* A shader's name as best known, for a SHADER attribute; empty if it has none. */
Bytes object_shader_name(const Object *pipeline, CaptureShader shader, Bytes recorded);

/* Appends "R8_UNORM 1024x1024, 6 layers", "heap 0" or the like, or nothing. */
void object_describe_details(const Object *object, Text *text);
/* Its format's word or number, which may lie in `spare`; NULL if it has none. */
const char *object_format(const Object *object, char spare[16]);

static inline uint64_t process_id_of(const Process *process, uint64_t id) {
    return process->id_base + id;
}

static inline uint64_t object_capture_id(const Object *object) {
    return process_id_of(object->process, object->facts.id);
}

/* It is 1, but for an object that stands for a group of the summary. */
static inline uint64_t object_count(const Object *object) {
    return object->summarized_count ? object->summarized_count : 1;
}

uint64_t objects_count(const ObjectList *list);

/* In ticks: after all that was recorded. What has leaked is still there then. */
#define TICKS_END UINT64_MAX

static inline bool object_is_alive_at(const Object *object, uint64_t ticks) {
    if (ticks == TICKS_END)
        return object->state != STATE_DESTROYED;
    return object->facts.created.ticks <= ticks &&
           (object->state == STATE_LIVE || ticks < object->ended.ticks);
}

static inline CaptureRole object_role(const Object *object) {
    return object->process->types[object->facts.type].role;
}

static inline bool object_has(const Object *object, enum CaptureObjectFlag flag) {
    return (object->facts.flags & flag) != 0;
}

/* The memory that it stands for. A sparse resource's size is only address space. */
static inline uint64_t object_size(const Object *object) {
    bool is_memory =
        object_has(object, CAPTURE_OBJECT_SIZED) && !object_has(object, CAPTURE_OBJECT_SPARSE);
    return is_memory ? object->facts.size : 0;
}

/* The program's name, else the inferred one, else NULL. */
static inline const char *object_best_name(const Object *object) {
    return object->name ? object->name : object->inferred_name;
}

/* Oldest first. They need LOAD_EARLIER_NAMES. */
const EarlierName *object_earlier_names(const Object *object, size_t *count);

/* By process, then in order of creation. */
void objects_sort(ObjectList *list);

#endif
