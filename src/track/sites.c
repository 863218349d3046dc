#include "track/sites.h"
#include "base/hash.h"
#include "capture/history.h"
#include "os/stack.h"
#include "os/thread.h"

#include <stdlib.h>

enum {
    FRAME_BUCKET_BITS = 12,
    STACK_BUCKET_BITS = 14,
    MOST_FRAMES_SKIPPED = 24,
};

typedef struct Module {
    struct Module *next;
    OsModule identity;
    uint32_t id;
    bool is_plumbing;
    bool ends_stack;
    char path[];
} Module;

typedef struct Frame {
    struct Frame *next;
    const void *address;
    const Module *module;
    uint32_t checked_at; /* the unload count when the module was last seen there */
    uint32_t site;       /* the id of the stack of this frame alone, once there is one */
    bool is_plumbing;
} Frame;

typedef struct Stack {
    struct Stack *next;
    uint32_t id;
    uint32_t depth;
    const Frame *frames[];
} Stack;

/* Nodes are added under the lock at the heads of their lists, and never freed. */
static struct Sites {
    OsLock lock;
    uint32_t unload_count;
    uint32_t module_count;
    uint32_t stack_count;
    Module *modules;
    Text innermost_frames; /* a pointer for each stack, in order of id */
    Frame *frames[1 << FRAME_BUCKET_BITS];
    Stack *stacks[1 << STACK_BUCKET_BITS];
} sites;

void sites_forget(void) {
    memset(&sites, 0, sizeof sites);
}

void sites_notice_unloads(void) {
    uint32_t count = os_module_unload_count();
    if (count != atomic_get32(&sites.unload_count))
        atomic_set32(&sites.unload_count, count);
}

/* Code that stands between the program and us. */
static bool is_plumbing(const char *path) {
    static const char *const prefixes[] = {
        "libvulkan.so", "vulkan-1.dll", "libVkLayer",  "VkLayer",      "librenderdoc",
        "renderdoc.",   "libMangoHud",  "libvkbasalt", "steamoverlay", "gpunames-d3d",
    };
    const char *name = path_base_name(path);
    for (size_t i = 0; i < sizeof prefixes / sizeof *prefixes; i++)
        if (strncmp(name, prefixes[i], strlen(prefixes[i])) == 0)
            return true;
    return false;
}

/* Above Wine's Unix side lies a switch of stacks, and unwinding into that crashes. */
static bool ends_stack(const char *path) {
    return strstr(path, "-unix/") ||
           strncmp(path_base_name(path), "winevulkan.so", strlen("winevulkan.so")) == 0;
}

static const Module *intern_module_locked(const OsModule *identity, const Text *path) {
    for (const Module *known = sites.modules; known; known = known->next)
        if (known->identity.base == identity->base && strcmp(known->path, path->bytes) == 0 &&
            memcmp(known->identity.build_id, identity->build_id, sizeof identity->build_id) == 0)
            return known;
    Module *module = malloc(sizeof *module + path->length + 1);
    if (!module)
        return NULL;
    *module = (Module){sites.modules, *identity, ++sites.module_count, is_plumbing(path->bytes),
                       ends_stack(path->bytes)};
    memcpy(module->path, path->bytes, path->length + 1);
    sites.modules = module;
    CaptureModule record = {module->id, identity->build_id_size, {0}};
    memcpy(record.build_id, identity->build_id, sizeof record.build_id);
    history_define(CAPTURE_RECORD_MODULE, &record, sizeof record, module->path);
    return module;
}

static Frame *intern_frame_locked(Frame **bucket, const void *address, const Module *module) {
    for (Frame *known = *bucket; known; known = known->next)
        if (known->address == address && known->module == module)
            return known;
    Frame *frame = malloc(sizeof *frame);
    if (!frame)
        return NULL;
    *frame =
        (Frame){*bucket, address, module, sites.unload_count, 0, module && module->is_plumbing};
    atomic_set_pointer(bucket, frame);
    return frame;
}

static OS_NOINLINE Frame *resolve_frame(Frame **bucket, const void *address) {
    sites_notice_unloads();
    OsModule identity;
    Text path = {0};
    bool in_module = os_module_find(address, &identity, &path) && path.length;
    os_lock(&sites.lock);
    const Module *module = in_module ? intern_module_locked(&identity, &path) : NULL;
    Frame *frame = NULL;
    if (!path.failed && (module || !in_module))
        frame = intern_frame_locked(bucket, address, module);
    if (frame)
        atomic_set32(&frame->checked_at, atomic_get32(&sites.unload_count));
    os_unlock(&sites.lock);
    text_free(&path);
    return frame;
}

static inline Frame *find_frame(const void *address) {
    Frame **bucket = &sites.frames[hash_word((uintptr_t)address) >> (64 - FRAME_BUCKET_BITS)];
    uint32_t unload_count = atomic_get32(&sites.unload_count);
    for (Frame *frame = atomic_get_pointer(bucket); frame; frame = frame->next)
        if (frame->address == address && atomic_get32(&frame->checked_at) == unload_count)
            return frame;
    return resolve_frame(bucket, address);
}

static uint32_t find_stack(Stack *const *bucket, Frame *const *frames, uint32_t depth) {
    for (const Stack *stack = atomic_get_pointer(bucket); stack; stack = stack->next)
        if (stack->depth == depth && memcmp(stack->frames, frames, depth * sizeof(Frame *)) == 0)
            return stack->id;
    return 0;
}

static void record_stack(uint32_t id, Frame *const *known, uint32_t depth) {
    CaptureFrame frames[CAPTURE_MAX_STACK_DEPTH];
    for (uint32_t i = 0; i < depth; i++) {
        const Module *module = known[i]->module;
        uintptr_t address = (uintptr_t)known[i]->address;
        frames[i] = module ? (CaptureFrame){address - module->identity.base, module->id, 0}
                           : (CaptureFrame){address, 0, 0};
    }
    CaptureStack record = {id, depth};
    history_write(history_pinned_lock(), CAPTURE_RECORD_STACK, &record, sizeof record, frames,
                  depth * sizeof *frames);
    history_pinned_unlock();
}

static uint32_t intern_stack(Frame *const *frames, uint32_t depth) {
    size_t size = depth * sizeof(Frame *);
    Stack **bucket = &sites.stacks[hash_bytes(frames, size) >> (64 - STACK_BUCKET_BITS)];
    uint32_t id = find_stack(bucket, frames, depth);
    if (id)
        return id;
    os_lock(&sites.lock);
    id = find_stack(bucket, frames, depth);
    Stack *stack = id ? NULL : malloc(sizeof *stack + size);
    if (stack) {
        id = ++sites.stack_count;
        *stack = (Stack){*bucket, id, depth};
        memcpy(stack->frames, frames, size);
        text_append(&sites.innermost_frames, frames, sizeof(Frame *));
        record_stack(id, frames, depth);
        atomic_set_pointer(bucket, stack);
    }
    os_unlock(&sites.lock);
    return id;
}

static uint32_t site_of(Frame *frame) {
    uint32_t site = atomic_get32(&frame->site);
    if (!site) {
        site = intern_stack(&frame, 1);
        atomic_set32(&frame->site, site);
    }
    return site;
}

typedef struct Unwinding {
    const void *caller; /* NULL once it has been reached */
    uint32_t wanted, depth, skipped;
    Frame *frames[CAPTURE_MAX_STACK_DEPTH];
} Unwinding;

static bool take_frame(const void *address, void *context) {
    Unwinding *unwinding = context;
    if (unwinding->caller && address != unwinding->caller)
        return ++unwinding->skipped < MOST_FRAMES_SKIPPED;
    unwinding->caller = NULL;
    Frame *frame = find_frame(address);
    if (!frame)
        return false;
    if (unwinding->depth == 0 && frame->is_plumbing)
        return ++unwinding->skipped < MOST_FRAMES_SKIPPED;
    unwinding->frames[unwinding->depth++] = frame;
    return unwinding->depth < unwinding->wanted && !(frame->module && frame->module->ends_stack);
}

static OS_NOINLINE uint32_t identify_by_unwinding(Frame *caller, uint32_t wanted) {
    Unwinding unwinding = {caller->address, wanted};
    os_stack_walk(take_frame, &unwinding);
    return unwinding.depth ? intern_stack(unwinding.frames, unwinding.depth) : site_of(caller);
}

uint32_t sites_identify(const void *caller) {
    Frame *frame = caller ? find_frame(caller) : NULL;
    if (!frame)
        return 0;
    bool whole = atomic_get32(&capture_header->options) & CAPTURE_OPTION_STACKS;
    if (whole || frame->is_plumbing)
        return identify_by_unwinding(frame, whole ? CAPTURE_MAX_STACK_DEPTH : 1);
    return site_of(frame);
}

bool sites_describe(uint32_t id, Text *text) {
    const Frame *frame = NULL;
    os_lock(&sites.lock);
    if (id > 0 && id <= sites.innermost_frames.length / sizeof(Frame *))
        memcpy(&frame, sites.innermost_frames.bytes + (id - 1) * sizeof(Frame *), sizeof(Frame *));
    os_unlock(&sites.lock);
    if (frame && frame->module)
        text_printf(text, "%s+0x%zx", path_base_name(frame->module->path),
                    (size_t)((uintptr_t)frame->address - frame->module->identity.base));
    return frame && frame->module;
}
