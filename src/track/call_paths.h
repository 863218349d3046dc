/* The ways by which one thread has lately come to create objects, each with the id of its stack.
 * To recognize one is a comparison for each word that its unwinding read. One thread's. */
#ifndef GPUNAMES_TRACK_CALL_PATHS_H
#define GPUNAMES_TRACK_CALL_PATHS_H

#include "base/hash.h"
#include "os/unwind.h"
#include "track/return_addresses.h"

enum {
    CALL_PATH_SET_BITS = 6,
    /* Paths through one wrapper often share both their caller and their stack pointer. */
    CALL_PATH_WAYS = 8
};

typedef struct CallPathKey {
    const void *caller;
    uint32_t depth; /* how many frames are wanted */
} CallPathKey;

typedef struct CallPath {
    CallPathKey key;
    OsTrace trace;
    uint32_t stack;
    uint16_t module_count;
    uint16_t capacity;   /* in bytes */
    OsStackWord words[]; /* and after them a pointer to each module that could be unloaded */
} CallPath;

typedef struct CallPaths {
    CallPath *sets[1 << CALL_PATH_SET_BITS][CALL_PATH_WAYS]; /* each with its newest first */
    OsUnwinder unwinder; /* here, since the program may have given its thread little stack */
} CallPaths;

static inline CallPath **call_paths_set(CallPaths *paths, const void *caller, uintptr_t sp) {
    return paths->sets[hash_word((uintptr_t)caller + (sp << 16)) >> (64 - CALL_PATH_SET_BITS)];
}

/* Whether no other module has taken the place of one on the path. */
bool call_path_has_its_modules(const CallPath *path);

/* The stack's id, or 0. */
static OS_INLINE uint32_t call_paths_find(CallPaths *paths, CallPathKey key, uintptr_t sp,
                                          uintptr_t fp, uintptr_t stack_end) {
    CallPath **set = call_paths_set(paths, key.caller, sp);
    for (int way = 0; way < CALL_PATH_WAYS && set[way]; way++) {
        const CallPath *path = set[way];
        if (path->key.caller == key.caller && path->key.depth == key.depth &&
            os_trace_matches(&path->trace, path->words, sp, fp, stack_end) &&
            (!path->module_count || call_path_has_its_modules(path)))
            return path->stack;
    }
    return 0;
}

/* Remembers the path that `paths->unwinder` has just taken, if it can. */
void call_paths_add(CallPaths *paths, CallPathKey key, const CheckedModules *checked,
                    uint32_t stack);

#endif
