/* A device or instance, as the owner of all that was made from it. Thread-safe. */
#ifndef GPUNAMES_TRACK_SCOPE_H
#define GPUNAMES_TRACK_SCOPE_H

#include "track/objects.h"

/* 0 when all 65,535 are in use. */
Scope scope_open(void);

/* What the owner would have destroyed itself is destroyed; all else that remains has leaked.
 * `report` (or NULL) hears of each leak that the program should have destroyed. */
void scope_close(Scope scope, void (*report)(const Object *leaked, void *context), void *context);

#endif
