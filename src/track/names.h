/* The names that a program gives. Thread-safe: one thread may read a name that another changes. */
#ifndef GPUNAMES_TRACK_NAMES_H
#define GPUNAMES_TRACK_NAMES_H

#include "track/objects.h"

/* Copies the name, which has no NUL in it; a length of 0 removes it. Returns the object, or NULL
 * if none has the key. */
TrackedObject *object_set_name(ObjectKey key, const char *name, size_t length);

/* Appends the name; false if there is none. The object may be NULL. */
bool object_append_name(const TrackedObject *object, Text *name);
bool object_append_name_locked(const TrackedObject *object, Text *name);

/* Whether history has a destroyed object with the key's handle and type. If so, `name` becomes the
 * one that the latest had. Slow. */
bool object_was_destroyed(ObjectKey key, Text *name);

#endif
