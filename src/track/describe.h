/* Objects in words, for messages. The analysis infers names with hindsight; this does it from what
 * is known now. Thread-safe, and slow. */
#ifndef GPUNAMES_TRACK_DESCRIBE_H
#define GPUNAMES_TRACK_DESCRIBE_H

#include "track/objects.h"

/* Appends the object's name, or else an inferred one; false if there is neither. */
bool object_append_best_name(const TrackedObject *object, Text *name);
/* The same for an object that another thread may be destroying. */
bool relative_append_best_name(CaptureRelative relative, Text *name);

/* Appends `VkBuffer "crate" (0x1f00)` or `VkBuffer unnamed (0x1f00)`, inert. */
void object_describe(const TrackedObject *object, Text *text);

/* Appends the line that --log prints, and returns its message id. */
const char *object_describe_event(ObjectEvent event, const TrackedObject *object, Text *text);

#endif
