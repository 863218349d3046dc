/* The stacks that objects are created from, each stored once. Thread-safe; a known stack takes no
 * lock. docs/stacks.md says how they are found. */
#ifndef GPUNAMES_TRACK_SITES_H
#define GPUNAMES_TRACK_SITES_H

#include "os/stack.h"

/* One thread's at a time, and never freed. Zero is ready to use. */
typedef struct SiteCache {
    OsStack stack; /* to be cleared when the cache passes to another thread */
    struct CallPaths *paths;
} SiteCache;

/* The id of the calling thread's stack, from the call that returns to `caller` outwards. Innermost
 * frames in modules that the API looks past are skipped. 0 if it is not known. Hold no lock. */
uint32_t sites_identify(SiteCache *cache, const void *caller);

/* Appends "game+0x1a2b": symbols are never read inside the program. False for an unknown id. */
bool sites_describe(uint32_t id, Text *text);

/* In the child of a fork, which must not use its parent's caches. */
void sites_forget(void);

#endif
