#include "analysis/engines.h"
#include "model/object.h"
#include "model/summary.h"

enum {
    FEW_PERCENT = 10
};

typedef struct Engine {
    const char *name;   /* How its pEngineName begins. */
    const char *module; /* Or a part of the path of one of its libraries. */
    const char *advice; /* Where it is NULL, the engine is known to have no switch. */
} Engine;

/* The first match counts. Each switch is taken from the engine's source; see docs/names.md. */
static const Engine engines[] = {
    /* Wine's own vkd3d has the same engine name as vkd3d-proton. */
    {.module = "libvkd3d.so"},
    {.name = "vkd3d", .advice = "vkd3d-proton passes names on with VKD3D_CONFIG=debug_utils"},
    {.name = "DXVK", .advice = "DXVK passes names and labels on with DXVK_DEBUG=markers"},
    {.name = "Dawn",
     .advice = "Dawn gives them with its toggle use_user_defined_labels_in_backend"},
    {.name = "wgpu-hal",
     .advice = "wgpu gives them with InstanceFlags::DEBUG, which WGPU_DEBUG=1 may set"},
    {.name = "Godot Engine", .advice = "Godot gives them when it is started with --verbose"},
    {.name = "UnrealEngine5",
     .advice = "a Development build of Unreal gives them with -forcevulkandrawmarkers"},
    {.name = "ANGLE",
     .advice = "ANGLE gives labels with its validation on and ANGLE_ENABLE_DEBUG_MARKERS=1"},
    {.name = "mesa zink", .advice = "a recent zink gives labels with MESA_GPU_TRACES=markers"},
    {.module = "Qt6Quick.", .advice = "Qt Quick gives labels with QSG_RHI_PROFILE=1"},
    {.module = "Qt5Quick.", .advice = "Qt Quick gives labels with QSG_RHI_PROFILE=1"},
};

static bool has_own_labels(const Process *process) {
    for (size_t i = 0; i < process->labels.paths.count; i++) {
        const LabelPath *path = &process->labels.paths.items[i];
        if (path->root != CAPTURE_ROOT_SUBMISSIONS && !path->automatic)
            return true;
    }
    return false;
}

static bool says_little(const Process *process) {
    uint64_t named = 0;
    for (size_t i = 0; i < process->objects.count; i++)
        named += process->objects.items[i].name != NULL;
    for (size_t i = 0; i < process->summary.count; i++) {
        const CaptureObjectGroup *group = &process->summary.items[i].facts;
        named += group->key.traits & CAPTURE_GROUP_NAMED ? group->count : 0;
    }
    return !has_own_labels(process) &&
           named * 100 < (process->objects.count + summary_object_count(process)) * FEW_PERCENT;
}

static bool has_module(const Process *process, const char *part) {
    for (size_t i = 0; i < process->modules.count; i++)
        if (strstr(process->modules.items[i].path, part))
            return true;
    return false;
}

static bool is_made_by(const Object *device, const Engine *engine) {
    if (engine->module)
        return has_module(device->process, engine->module);
    const Object *instance = process_object(device->process, device->facts.parent);
    if (instance && object_role(instance) != CAPTURE_ROLE_INSTANCE)
        instance = process_object(device->process, instance->facts.parent);
    if (!instance)
        return false;
    Bytes name = object_detail(instance);
    return name.size >= strlen(engine->name) &&
           memcmp(name.data, engine->name, strlen(engine->name)) == 0;
}

/* It goes by devices, because libraries make an instance only to see what the system has. */
static const char *advise(const Process *process) {
    for (size_t i = 0; i < process->objects.count; i++) {
        const Object *device = &process->objects.items[i];
        if (object_role(device) != CAPTURE_ROLE_DEVICE)
            continue;
        for (size_t at = 0; at < sizeof engines / sizeof *engines; at++)
            if (is_made_by(device, &engines[at]))
                return engines[at].advice;
    }
    return NULL;
}

const char *engine_advice(const Recording *recording) {
    for (size_t i = 0; i < recording->processes.count; i++) {
        const char *advice = advise(recording->processes.items[i]);
        if (advice && says_little(recording->processes.items[i]))
            return advice;
    }
    return NULL;
}
