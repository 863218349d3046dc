/* Describes objects in words, for messages that are sent while the program runs. An unnamed object
 * may get an inferred name from a relative, as a view does from its image. src/model infers names
 * from the whole capture; this uses only what is known now. The functions append to the caller's
 * Text. Any thread may call them, and they are too slow for a hot path. */
#ifndef GPUNAMES_TRACK_DESCRIBE_H
#define GPUNAMES_TRACK_DESCRIBE_H

#include "track/objects.h"

/* Appends the object's name, or else an inferred one; false if there is neither. */
bool object_append_best_name(const TrackedObject *object, Text *name);
/* Does the same for an object that another thread may be destroying. */
bool relative_append_best_name(CaptureRelative relative, Text *name);

/* Appends `VkBuffer "crate" (0x1f00)` or `VkBuffer unnamed (0x1f00)`, with the name escaped. */
void object_describe(const TrackedObject *object, Text *text);

/* Appends the line that --log prints, and returns its message id. */
const char *object_describe_event(ObjectEvent event, const TrackedObject *object, Text *text);

#endif
