#include "model/stacks.h"
#include "base/activity.h"
#include "base/hash.h"
#include "base/units.h"
#include "os/file.h"
#include "symbols/resolver.h"

#include <inttypes.h>

/* A run may have a thousand processes of one program, and each resolver holds a file open. */
typedef struct SharedResolver {
    Resolver *resolver;
    const char *problem;
} SharedResolver;

static struct {
    Interner keys; /* of path and build id */
    LIST_OF(SharedResolver) list;
    size_t users; /* modules that have been opened */
} shared;

static void share_resolver(Module *module, const char *path, CapturePlatform platform) {
    uint64_t build = hash_bytes(module->facts.build_id, module->facts.build_id_size) + platform;
    size_t index = intern(&shared.keys, build, path, strlen(path));
    if (index == shared.list.count) {
        SharedResolver *added = LIST_PUSH(shared.list);
        ModuleIdentity identity = {.is_windows = platform == CAPTURE_PLATFORM_WINDOWS,
                                   .build_id_size = module->facts.build_id_size};
        memcpy(identity.build_id, module->facts.build_id, sizeof identity.build_id);
        added->resolver = resolver_open(path, &identity, &added->problem);
    }
    module->resolver = shared.list.items[index].resolver;
    module->problem = shared.list.items[index].problem;
}

static void leave_shared_resolvers(void) {
    if (--shared.users > 0)
        return;
    for (size_t i = 0; i < shared.list.count; i++)
        if (shared.list.items[i].resolver)
            resolver_close(shared.list.items[i].resolver);
    free(shared.list.items);
    interner_free(&shared.keys);
    memset(&shared, 0, sizeof shared);
}

/* At its recorded path, else beside the capture's file, else in the working folder: a capture may
 * come from another machine. The build id decides whether it is the one. */
static void open_module(Process *process, Module *module) {
    const char *name = path_base_name(module->path);
    const char *capture = process->path ? process->path : "";
    const char *places[] = {
        module->path,
        arena_printf(&process->arena, "%.*s%s", (int)(path_base_name(capture) - capture), capture,
                     name),
        name,
    };
    module->problem = "it is not there; put a copy beside the capture";
    size_t count = module->facts.build_id_size ? sizeof places / sizeof *places : 1;
    for (size_t i = 0; i < count && module->problem; i++)
        if (os_path_kind(places[i]) == OS_PATH_FILE)
            share_resolver(module, places[i], (CapturePlatform)process->header.platform);
}

static Module *find_module(Process *process, uint32_t id) {
    size_t index = id_map_find(&process->module_index, id);
    Module *module = index == NOT_FOUND ? NULL : &process->modules.items[index];
    if (module && !module->was_opened) {
        module->was_opened = true;
        shared.users++;
        open_module(process, module);
    }
    return module;
}

typedef struct Resolution {
    Process *process;
    Symbol place;
} Resolution;

static void add_symbol(void *context, const char *function, const char *file, unsigned line) {
    const Resolution *resolution = context;
    Process *process = resolution->process;
    Symbol *symbol = LIST_PUSH(process->frame_symbols);
    *symbol = resolution->place;
    symbol->function = arena_string(&process->arena, function);
    symbol->file = arena_string(&process->arena, file);
    symbol->line = line;
    symbol->is_inlined = true;
}

/* Stacks share most of their frames. Returns where the frame's run in frame_symbols starts; it
 * ends with the first that is not inlined. */
static size_t resolve_frame(Process *process, CaptureFrame frame) {
    size_t first = process->frame_symbols.count;
    size_t known =
        id_map_add(&process->frame_index, frame.address ^ (uint64_t)frame.module << 48, first);
    if (known != first)
        return known;
    activity_report("resolving symbols", first);
    const Module *module = find_module(process, frame.module);
    Resolution resolution = {process, {.module = module ? module->path : NULL, frame.address}};
    /* A return address may already belong to the next line, or the next function. */
    if (module && module->resolver)
        resolver_find(module->resolver, frame.address - 1, add_symbol, &resolution);
    if (process->frame_symbols.count == first)
        add_symbol(&resolution, NULL, NULL, 0);
    process->frame_symbols.items[process->frame_symbols.count - 1].is_inlined = false;
    return first;
}

static bool is_binding_frame(const Symbol *symbol) {
    const char *base = symbol->file ? path_base_name(symbol->file) : "";
    return (strncmp(base, "vulkan", strlen("vulkan")) == 0 && strstr(base, ".hpp")) ||
           (symbol->file && strstr(symbol->file, "/include/c++/"));
}

static void resolve_stack(Process *process, Stack *stack) {
    LIST_OF(Symbol) symbols = {0};
    for (size_t i = 0; i < stack->depth; i++) {
        size_t at = resolve_frame(process, stack->frames[i]);
        do
            *LIST_PUSH(symbols) = process->frame_symbols.items[at];
        while (process->frame_symbols.items[at++].is_inlined);
    }
    stack->symbols =
        (void *)arena_copy(&process->arena, symbols.items, symbols.count * sizeof(Symbol));
    stack->symbol_count = symbols.count;
    stack->site = stack->symbols;
    for (size_t i = symbols.count; i-- > 0;)
        if (!is_binding_frame(&stack->symbols[i]))
            stack->site = &stack->symbols[i];
    free(symbols.items);
}

static const Stack *resolved_stack(const Object *object) {
    Process *process = object->process;
    size_t index = id_map_find(&process->stack_index, object->facts.stack);
    Stack *stack = index == NOT_FOUND ? NULL : &process->stacks.items[index];
    if (stack && !stack->symbols)
        resolve_stack(process, stack);
    return stack;
}

const Symbol *object_stack(const Object *object, size_t *count) {
    const Stack *stack = resolved_stack(object);
    *count = stack ? stack->symbol_count : 0;
    return stack ? stack->symbols : NULL;
}

const Symbol *object_site(const Object *object) {
    const Stack *stack = resolved_stack(object);
    return stack ? stack->site : NULL;
}

/* Without printf: there may be a million. */
static void describe_line(const Symbol *symbol, Text *text) {
    text_append_string(text, path_base_name(symbol->file));
    text_append(text, ":", 1);
    text_append_string(text, number_text(symbol->line).text);
}

void symbol_describe_place(const Symbol *symbol, Text *text) {
    if (!symbol)
        text_append_string(text, "?");
    else if (symbol->file && symbol->line)
        describe_line(symbol, text);
    else if (symbol->module)
        text_printf(text, "%s+0x%" PRIx64, path_base_name(symbol->module), symbol->offset);
    else
        text_printf(text, "0x%" PRIx64, symbol->offset);
}

void symbols_close(Process *process) {
    for (size_t i = 0; i < process->modules.count; i++)
        if (process->modules.items[i].was_opened)
            leave_shared_resolvers();
    free(process->frame_symbols.items);
    id_map_free(&process->frame_index);
}
