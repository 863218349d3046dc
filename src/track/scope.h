/* A scope is the number of a device or instance. Handles are looked up within a scope, since two
 * devices may use the same handle values, and the scope owns all that was made from it. Any thread
 * may call these. */
#ifndef GPUNAMES_TRACK_SCOPE_H
#define GPUNAMES_TRACK_SCOPE_H

#include "track/objects.h"

/* Returns an unused scope, or 0 if all 65,535 are in use. */
Scope scope_open(void);

/* Lists, oldest first, up to `capacity` of the objects that the program should have destroyed
 * before their owner, and returns how many there are. No thread may be using the scope. */
size_t scope_list_remaining(Scope scope, const TrackedObject **objects, size_t capacity);

/* Ends all objects of the scope. Those that the device or instance destroys itself are recorded as
 * destroyed. The end of an adopted object, one whose creation was not seen, is unknown. All others
 * have leaked. */
void scope_empty(Scope scope);
/* Frees the number, which scope_open() may then return again. */
void scope_close(Scope scope);

#endif
