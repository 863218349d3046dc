/* For a build with no library that reads debug information. */
#include "symbols/resolver.h"

const char *resolver_library(void) {
    return NULL;
}

Resolver *resolver_open(const WantedModule *module, const char **problem) {
    (void)module;
    *problem = "this gpunames was built without libdw";
    return NULL;
}

void resolver_close(Resolver *resolver) {
    (void)resolver;
}

FrameDetail resolver_find(Resolver *resolver, uint64_t address, ResolvedFrame *found,
                          void *context) {
    (void)resolver;
    (void)address;
    (void)found;
    (void)context;
    return FRAME_DETAIL_NONE;
}
