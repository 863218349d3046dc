/* Call sites and stacks, each stored once. Thread-safe; a known site takes no lock. */
#ifndef GPUNAMES_TRACK_SITES_H
#define GPUNAMES_TRACK_SITES_H

#include "os/text.h"

/* The id of the site, or with the stacks option the stack, of the call that returns to `caller`.
 * Frames of the loader and of other layers are skipped. 0 if it is not known. Hold no lock. */
uint32_t sites_identify(const void *caller);

/* Appends "game+0x1a2b": symbols are never read inside the program. False for an unknown id. */
bool sites_describe(uint32_t id, Text *text);

/* Has known addresses checked again if a module was unloaded. Too slow for every call. */
void sites_notice_unloads(void);

/* In the child of a fork. */
void sites_forget(void);

#endif
