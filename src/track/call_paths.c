#include "track/call_paths.h"

#include <stdlib.h>

bool call_path_has_its_modules(const CallPath *path) {
    OsModule *const *modules = (const void *)(path->words + path->trace.word_count);
    for (uint32_t i = 0; i < path->module_count; i++)
        if (!os_module_is_loaded(modules[i]))
            return false;
    return true;
}

void call_paths_add(CallPaths *paths, CallPathKey key, const CheckedModules *checked,
                    uint32_t stack) {
    OsUnwinder *unwinder = &paths->unwinder;
    if (!unwinder->is_repeatable || checked->is_partial)
        return;
    os_unwind_finish(unwinder);
    size_t words_size = unwinder->trace.word_count * sizeof(OsStackWord);
    size_t modules_size = checked->count * sizeof(OsModule *);
    size_t size = sizeof(CallPath) + words_size + modules_size;
    CallPath **set = call_paths_set(paths, key.caller, unwinder->trace.sp);
    CallPath *path = set[CALL_PATH_WAYS - 1];
    if (path && path->capacity >= size)
        size = path->capacity;
    else if (!(path = realloc(path, size)))
        return;
    *path = (CallPath){.key = key,
                       .trace = unwinder->trace,
                       .stack = stack,
                       .module_count = (uint16_t)checked->count,
                       .capacity = (uint16_t)size};
    memcpy(path->words, unwinder->words, words_size);
    memcpy((char *)path->words + words_size, checked->modules, modules_size);
    memmove(set + 1, set, (CALL_PATH_WAYS - 1) * sizeof *set);
    set[0] = path;
}
