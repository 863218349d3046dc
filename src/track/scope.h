/* A device or instance, as the owner of all that was made from it. Thread-safe. */
#ifndef GPUNAMES_TRACK_SCOPE_H
#define GPUNAMES_TRACK_SCOPE_H

#include "track/objects.h"

/* 0 when all 65,535 are in use. */
Scope scope_open(void);

/* Lists, oldest first, up to `capacity` of the objects that the program should have destroyed
 * before their owner, and returns how many there are. No thread may be using the scope. */
size_t scope_list_remaining(Scope scope, const TrackedObject **objects, size_t capacity);

/* What the owner would have destroyed itself is destroyed, and the end of an adopted object is not
 * known; all else that remains has leaked. */
void scope_empty(Scope scope);
/* From now on its number may be another's. */
void scope_close(Scope scope);

#endif
