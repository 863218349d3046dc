/* Debug information of one module. Each way of reading it has a file of its own. */
#ifndef GPUNAMES_SYMBOLS_RESOLVER_H
#define GPUNAMES_SYMBOLS_RESOLVER_H

#include "base/bytes.h"
#include "base/containers.h"

/* The name of the library that does it, or NULL if the build or the machine has none. */
const char *resolver_library(void);

typedef struct Resolver Resolver;

/* What tells the file that the program had loaded from another build of it. */
typedef struct ModuleIdentity {
    bool is_windows;
    uint32_t build_id_size;
    uint8_t build_id[32];
} ModuleIdentity;

#define RESOLVER_REBUILT "it has been rebuilt since the capture"

/* NULL if there is nothing to read; `problem` is then set where the user could mend it. */
Resolver *resolver_open(const char *path, const ModuleIdentity *module, const char **problem);
void resolver_close(Resolver *resolver);

/* The strings may be NULL, and last until it returns. */
typedef void ResolvedFrame(void *context, const char *function, const char *file, unsigned line);

/* Tells of the functions at the address, the innermost inlined one first. */
void resolver_find(Resolver *resolver, uint64_t address, ResolvedFrame *found, void *context);

#endif
