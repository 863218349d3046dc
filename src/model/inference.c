#include "model/inference.h"
#include "base/text.h"
#include "capture/inferred.h"
#include "model/object.h"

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

static bool borrow_name(Text *name, const Object *from) {
    const char *given = from ? object_best_name(from) : NULL;
    if (given)
        borrow(name, given, strnlen(given, LONGEST_BORROWED_NAME + 1));
    return given != NULL;
}

static void infer_swapchain_image(const Object *image, Text *name) {
    uint64_t index;
    if (object_attribute(image, CAPTURE_BLOCK_INDEX, &index, sizeof index) &&
        borrow_name(name, object_source(image)))
        text_printf(name, INFERRED_SWAPCHAIN_IMAGE_FORMAT, (unsigned)index);
}

static void infer_view(const Object *view, Text *name) {
    const Object *source = object_source(view);
    if (source && object_role(source) != CAPTURE_ROLE_VIEW && borrow_name(name, source))
        text_append_string(name, INFERRED_VIEW_SUFFIX);
}

/* Attributes come newest first, and the first stages are the ones to keep. */
typedef struct Stages {
    Bytes names[MOST_SHADERS];
    size_t count;
} Stages;

static void add_stage(Stages *stages, Bytes name) {
    const Bytes *last = stages->count ? &stages->names[(stages->count - 1) % MOST_SHADERS] : NULL;
    if (name.size &&
        !(last && last->size == name.size && memcmp(last->data, name.data, name.size) == 0))
        stages->names[stages->count++ % MOST_SHADERS] = name;
}

static Stages find_named_stages(const Object *pipeline) {
    Stages stages = {0};
    Bytes blocks = pipeline->attributes;
    CaptureShader shader;
    Block block;
    while (blocks_next(&blocks, CAPTURE_BLOCK_SHADER, &shader, sizeof shader, &block))
        add_stage(&stages, object_shader_name(pipeline, shader, block.content));
    return stages;
}

bool object_is_named_by_code(const Object *object) {
    CaptureCodeName code;
    return !object->name && object_attribute(object, CAPTURE_BLOCK_CODE_NAME, &code, sizeof code) &&
           !find_named_stages(object).count;
}

/* The names of its code count only where the program has named none of its shaders. */
static Stages find_stages(const Object *pipeline) {
    Stages stages = find_named_stages(pipeline);
    if (stages.count)
        return stages;
    Bytes blocks = pipeline->attributes;
    CaptureCodeName code;
    Block block;
    while (blocks_next(&blocks, CAPTURE_BLOCK_CODE_NAME, &code, sizeof code, &block))
        add_stage(&stages, block.content);
    return stages;
}

static void infer_pipeline(const Object *pipeline, Text *name) {
    Stages stages = find_stages(pipeline);
    for (size_t i = 0; i < stages.count && i < MOST_SHADERS; i++) {
        const Bytes *next = &stages.names[(stages.count - 1 - i) % MOST_SHADERS];
        text_append_string(name, i ? INFERRED_SHADER_SEPARATOR : "");
        borrow(name, next->data, next->size);
    }
    if (stages.count > MOST_SHADERS)
        text_append_string(name, INFERRED_SHADER_SEPARATOR "...");
    if (stages.count)
        text_append_string(name, INFERRED_PIPELINE_SUFFIX);
}

static void infer_shader(const Object *shader, Text *name) {
    Bytes blocks = shader->attributes;
    CaptureCodeName code;
    Block block;
    if (blocks_next(&blocks, CAPTURE_BLOCK_CODE_NAME, &code, sizeof code, &block))
        borrow(name, block.content.data, block.content.size);
}

static void keep(Object *object, Text *name) {
    if (name->length)
        object->inferred_name =
            arena_copy(&object->process->arena, must_string(name), name->length);
    text_clear(name);
}

static void infer_each(const ObjectList *unnamed, void (*infer)(const Object *, Text *)) {
    Text name = {0};
    for (size_t i = 0; i < unnamed->count; i++) {
        Object *object = unnamed->items[i];
        infer(object, &name);
        keep(object, &name);
    }
    text_free(&name);
}

/* One that is still there says more than one that is gone; then the larger, then the older. */
static bool is_better_resource(const Object *candidate, const Object *best) {
    if (!best)
        return true;
    if ((candidate->state == STATE_DESTROYED) != (best->state == STATE_DESTROYED))
        return best->state == STATE_DESTROYED;
    if (object_size(candidate) != object_size(best))
        return object_size(candidate) > object_size(best);
    return candidate->facts.created.ticks < best->facts.created.ticks;
}

static void infer_memory(Process *process) {
    Object *objects = process->objects.items;
    const Object **resources = must_allocate(process->objects.count, sizeof(Object *));
    for (size_t i = 0; i < process->objects.count; i++) {
        Bytes blocks = objects[i].attributes;
        CaptureBinding binding;
        Block block;
        while (objects[i].name &&
               blocks_next(&blocks, CAPTURE_BLOCK_BINDING, &binding, sizeof binding, &block)) {
            const Object *memory = process_object(process, binding.memory.id);
            if (memory && is_better_resource(&objects[i], resources[memory - objects]))
                resources[memory - objects] = &objects[i];
        }
    }
    Text name = {0};
    for (size_t i = 0; i < process->objects.count; i++) {
        if (!resources[i] || objects[i].name)
            continue;
        borrow_name(&name, resources[i]);
        text_append_string(&name, object_has(&objects[i], CAPTURE_OBJECT_SHARED)
                                      ? INFERRED_SHARED_MEMORY_SUFFIX
                                      : INFERRED_MEMORY_SUFFIX);
        keep(&objects[i], &name);
    }
    text_free(&name);
    free(resources);
}

void infer_names(Process *process) {
    /* With a list for each role, an object of a large capture is fetched from memory only twice. */
    ObjectList unnamed[CAPTURE_ROLE_PIPELINE + 1] = {{0}};
    const size_t roles = sizeof unnamed / sizeof *unnamed;
    for (size_t i = 0; i < process->objects.count; i++) {
        Object *object = &process->objects.items[i];
        if (!object->name && object->attributes.size && (size_t)object_role(object) < roles)
            *LIST_PUSH(unnamed[object_role(object)]) = object;
    }
    infer_each(&unnamed[CAPTURE_ROLE_IMAGE], infer_swapchain_image);
    infer_each(&unnamed[CAPTURE_ROLE_BUFFER], infer_swapchain_image); /* ID3D12Resource */
    infer_each(&unnamed[CAPTURE_ROLE_VIEW], infer_view);
    infer_each(&unnamed[CAPTURE_ROLE_OTHER], infer_shader);
    infer_each(&unnamed[CAPTURE_ROLE_PIPELINE], infer_pipeline);
    if (unnamed[CAPTURE_ROLE_MEMORY].count)
        infer_memory(process);
    for (size_t role = 0; role < roles; role++)
        free(unnamed[role].items);
}
