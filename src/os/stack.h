/* Return addresses, and the modules that they lie in. */
#ifndef GPUNAMES_OS_STACK_H
#define GPUNAMES_OS_STACK_H

#include "os/text.h"

typedef struct OsModule {
    uintptr_t base; /* an address less this is the one that the module's file knows */
    uint32_t build_id_size;
    uint8_t build_id[32];
} OsModule;

/* Shows return addresses to `visit`, innermost first, until it returns false. It may take the
 * dynamic loader's lock: hold none of ours. */
typedef bool OsStackVisit(const void *address, void *context);
void os_stack_walk(OsStackVisit *visit, void *context);

/* Appends the module's absolute path. False for an address in no module. Locks as above. */
bool os_module_find(const void *address, OsModule *module, Text *path);

/* Changes when a module is unloaded, after which its addresses may be another's. */
uint32_t os_module_unload_count(void);

#endif
