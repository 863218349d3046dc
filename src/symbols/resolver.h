/* Debug information of one module. Each way of reading it has a file of its own. For one thread. */
#ifndef GPUNAMES_SYMBOLS_RESOLVER_H
#define GPUNAMES_SYMBOLS_RESOLVER_H

#include "symbols/module_places.h"

/* The name of the library that does it, or NULL if the build or the machine has none. */
const char *resolver_library(void);

typedef struct Resolver Resolver;

/* NULL if there is nothing to read. `problem` is set, to a constant, where the user could mend
 * that; and beside a resolver, where there is debug information that it cannot use. */
Resolver *resolver_open(const WantedModule *module, const char **problem);
void resolver_close(Resolver *resolver);

/* How much is known of an address, from least to most. Captures store these numbers. */
typedef enum FrameDetail {
    FRAME_DETAIL_NONE,
    FRAME_DETAIL_FUNCTION,
    FRAME_DETAIL_NO_INLINING, /* The line is known, but the unit's split DWARF is missing. */
    FRAME_DETAIL_WHOLE,
} FrameDetail;

enum {
    RESOLVER_MAX_INLINING = 64
};

/* The strings may be NULL, and last until it returns. The function may be mangled. */
typedef void ResolvedFrame(void *context, const char *function, const char *file, unsigned line);

/* Tells of the functions at the address, the innermost inlined one first. */
FrameDetail resolver_find(Resolver *resolver, uint64_t address, ResolvedFrame *found,
                          void *context);

#endif
