#include "model/inference.h"
#include "model/object.h"
#include "capture/inferred.h"

/* One long name must not be multiplied by its relatives. */
enum {
    LONGEST_BORROWED_NAME = 1024,
    MOST_SHADERS = 8
};

static void borrow(Text *name, const char *from, size_t length) {
    text_append(name, from, utf8_cut(from, length, LONGEST_BORROWED_NAME));
    if (length > LONGEST_BORROWED_NAME)
        text_append_string(name, "...");
}

static bool borrow_name(Text *name, const Entity *from) {
    const char *given = from ? entity_best_name(from) : NULL;
    if (given)
        borrow(name, given, strnlen(given, LONGEST_BORROWED_NAME + 1));
    return given != NULL;
}

static void infer_swapchain_image(const Entity *image, Text *name) {
    uint64_t index;
    if (entity_attribute(image, CAPTURE_BLOCK_INDEX, &index, sizeof index) &&
        borrow_name(name, entity_source(image)))
        text_printf(name, INFERRED_SWAPCHAIN_IMAGE_FORMAT, (unsigned)index);
}

static void infer_view(const Entity *view, Text *name) {
    const Entity *source = entity_source(view);
    if (source && entity_role(source) != CAPTURE_ROLE_VIEW && borrow_name(name, source))
        text_append_string(name, INFERRED_VIEW_SUFFIX);
}

static void infer_pipeline(const Entity *pipeline, Text *name) {
    /* Attributes come newest first, and the first stages are the ones to keep. */
    Bytes names[MOST_SHADERS];
    size_t count = 0;
    Bytes blocks = pipeline->attributes;
    CaptureShader shader;
    for (Block block; blocks_next(&blocks, CAPTURE_BLOCK_SHADER, &shader, sizeof shader, &block);) {
        Bytes found = entity_shader_name(pipeline, shader, block.content);
        const Bytes *last = count ? &names[(count - 1) % MOST_SHADERS] : NULL;
        if (found.size &&
            !(last && last->size == found.size && memcmp(last->data, found.data, found.size) == 0))
            names[count++ % MOST_SHADERS] = found;
    }
    for (size_t i = 0; i < count && i < MOST_SHADERS; i++) {
        const Bytes *next = &names[(count - 1 - i) % MOST_SHADERS];
        text_append_string(name, i ? INFERRED_SHADER_SEPARATOR : "");
        borrow(name, next->data, next->size);
    }
    if (count > MOST_SHADERS)
        text_append_string(name, INFERRED_SHADER_SEPARATOR "...");
    if (count)
        text_append_string(name, INFERRED_PIPELINE_SUFFIX);
}

static void keep(Entity *entity, Text *name) {
    if (name->length)
        entity->inferred_name =
            arena_copy(&entity->process->arena, must_string(name), name->length);
    text_clear(name);
}

static void infer_role(const EntityList *unnamed, CaptureRole role,
                       void (*infer)(const Entity *, Text *)) {
    Text name = {0};
    for (size_t i = 0; i < unnamed->count; i++) {
        Entity *entity = unnamed->items[i];
        if (entity_role(entity) != role)
            continue;
        infer(entity, &name);
        keep(entity, &name);
    }
    text_free(&name);
}

/* One that is still there says more than one that is gone; then the larger, then the older. */
static bool is_better_tenant(const Entity *candidate, const Entity *best) {
    if (!best)
        return true;
    if ((candidate->state == STATE_DESTROYED) != (best->state == STATE_DESTROYED))
        return best->state == STATE_DESTROYED;
    if (entity_size(candidate) != entity_size(best))
        return entity_size(candidate) > entity_size(best);
    return candidate->facts.created.ticks < best->facts.created.ticks;
}

static void infer_memory(Process *process) {
    Entity *entities = process->entities.items;
    const Entity **tenants = must_allocate(process->entities.count, sizeof(Entity *));
    for (size_t i = 0; i < process->entities.count; i++) {
        Bytes blocks = entities[i].attributes;
        CaptureBinding binding;
        Block block;
        while (entities[i].name &&
               blocks_next(&blocks, CAPTURE_BLOCK_BINDING, &binding, sizeof binding, &block)) {
            const Entity *memory = process_entity(process, binding.memory.id);
            if (memory && is_better_tenant(&entities[i], tenants[memory - entities]))
                tenants[memory - entities] = &entities[i];
        }
    }
    Text name = {0};
    for (size_t i = 0; i < process->entities.count; i++) {
        if (!tenants[i] || entities[i].name)
            continue;
        borrow_name(&name, tenants[i]);
        text_append_string(&name, entity_has(&entities[i], CAPTURE_OBJECT_SHARED)
                                      ? INFERRED_SHARED_MEMORY_SUFFIX
                                      : INFERRED_MEMORY_SUFFIX);
        keep(&entities[i], &name);
    }
    text_free(&name);
    free(tenants);
}

void infer_names(Process *process) {
    EntityList unnamed = {0};
    bool has_unnamed_memory = false;
    for (size_t i = 0; i < process->entities.count; i++) {
        Entity *entity = &process->entities.items[i];
        if (entity->name || !entity->attributes.size)
            continue;
        *LIST_PUSH(unnamed) = entity;
        has_unnamed_memory |= entity_role(entity) == CAPTURE_ROLE_MEMORY;
    }
    infer_role(&unnamed, CAPTURE_ROLE_IMAGE, infer_swapchain_image);
    infer_role(&unnamed, CAPTURE_ROLE_BUFFER, infer_swapchain_image); /* ID3D12Resource */
    infer_role(&unnamed, CAPTURE_ROLE_VIEW, infer_view);
    infer_role(&unnamed, CAPTURE_ROLE_PIPELINE, infer_pipeline);
    if (has_unnamed_memory)
        infer_memory(process);
    free(unnamed.items);
}
