/* Questions about one object. */
#ifndef GPUNAMES_MODEL_OBJECT_H
#define GPUNAMES_MODEL_OBJECT_H

#include "model/process.h"

/* Takes blocks off the front up to one of the kind, and copies its fixed head off its content. */
bool blocks_next(Bytes *blocks, CaptureBlockKind kind, void *head, size_t head_size, Block *block);

/* Copies the head of the newest attribute of the kind; false if there is none. */
bool entity_attribute(const Entity *entity, CaptureBlockKind kind, void *head, size_t size);

/* Its adapter, engine or queue family; empty if there is none. */
Bytes entity_detail(const Entity *entity);

const char *entity_type_name(const Entity *entity);
/* What a view shows, or an image's swapchain; NULL if there is none, or history has dropped it. */
Entity *entity_source(const Entity *entity);
/* A shader's name as best known, for a SHADER attribute; empty if it has none. */
Bytes entity_shader_name(const Entity *pipeline, CaptureShader shader, Bytes recorded);

/* Appends "R8_UNORM 1024x1024, 6 layers", "heap 0" or the like, or nothing. */
void entity_describe(const Entity *entity, Text *text);
/* Its format's word or number, which may lie in `spare`; NULL if it has none. */
const char *entity_format(const Entity *entity, char spare[16]);

static inline uint64_t process_id_of(const Process *process, uint64_t id) {
    return process->id_base + id;
}

static inline uint64_t entity_id(const Entity *entity) {
    return process_id_of(entity->process, entity->facts.id);
}

static inline CaptureRole entity_role(const Entity *entity) {
    return entity->process->types[entity->facts.type].role;
}

static inline bool entity_has(const Entity *entity, enum CaptureObjectFlag flag) {
    return (entity->facts.flags & flag) != 0;
}

/* The memory that it stands for. A sparse resource's size is only address space. */
static inline uint64_t entity_size(const Entity *entity) {
    bool is_memory =
        entity_has(entity, CAPTURE_OBJECT_SIZED) && !entity_has(entity, CAPTURE_OBJECT_SPARSE);
    return is_memory ? entity->facts.size : 0;
}

/* The program's name, else the inferred one, else NULL. */
static inline const char *entity_best_name(const Entity *entity) {
    return entity->name ? entity->name : entity->inferred_name;
}

/* Oldest first. They need LOAD_EARLIER_NAMES. */
const EarlierName *entity_earlier_names(const Entity *entity, size_t *count);

/* By process, then in order of creation. */
void entities_sort(EntityList *list);

#endif
