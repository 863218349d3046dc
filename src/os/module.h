/* The executables and libraries that are loaded in this process. Thread-safe. Where the system has
 * no other way these take the dynamic loader's lock, so hold none of ours. */
#ifndef GPUNAMES_OS_MODULE_H
#define GPUNAMES_OS_MODULE_H

#include "os/text.h"

enum {
    OS_MODULE_PAGE = 4096,
    OS_MODULE_MARK_SIZE = 32,
    OS_MODULE_NAME_SIZE = 256
};

typedef struct OsModule {
    uintptr_t base; /* an address less this is the one that the module's file knows */
    uintptr_t start, end;
    uint32_t build_id_size;
    uint8_t build_id[32];
    bool is_anonymous; /* a page of no module, such as one that a JIT compiler wrote */
    bool is_permanent; /* it cannot be unloaded */
    bool ends_stack;   /* its callers are on another stack */

    /* The rest is the OS layer's own: what tells the module from a later one in its place. */
    uint32_t changes_seen;
    uint32_t segment_count;
    const void *segments;
    uintptr_t unwind_index;
    uintptr_t mark_address;
    uint8_t mark[OS_MODULE_MARK_SIZE];
    char name[OS_MODULE_NAME_SIZE]; /* the end of the dynamic loader's name for it */
} OsModule;

/* Appends the module's absolute path. For an address in no module it returns false, and describes
 * the address's page as an anonymous one. */
bool os_module_find(const void *address, OsModule *module, Text *path);

/* Whether it is still what lies at its addresses. Cheap enough for every call. */
bool os_module_is_loaded(OsModule *module);

static inline OsModule os_anonymous_module(const void *address) {
    uintptr_t page = (uintptr_t)address & ~(uintptr_t)(OS_MODULE_PAGE - 1);
    return (OsModule){.start = page, .end = page + OS_MODULE_PAGE, .is_anonymous = true};
}

/* As much of a name's end as fits OsModule. */
static inline const char *os_module_name_end(const char *name) {
    size_t length = strlen(name);
    return length < OS_MODULE_NAME_SIZE ? name : name + length - (OS_MODULE_NAME_SIZE - 1);
}

/* Whether these bytes are code of the module, and can be read. */
bool os_module_has_code(const OsModule *module, uintptr_t address, size_t size);

#endif
