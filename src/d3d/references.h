/* Whether the program still holds an object, which the capture has as flags. Thread-safe.
 *
 * Direct3D 10 and 11 leave their own references out of what AddRef and Release return, so that is
 * the count. In Direct3D 12 it includes them, as a placed resource's to its heap. There, and for
 * what a device or swap chain owns, we count the references that reach and leave the program. */
#ifndef GPUNAMES_D3D_REFERENCES_H
#define GPUNAMES_D3D_REFERENCES_H

#include "d3d/tracked.h"

/* Passes on a call of AddRef (`change` is 1) or Release (-1), and counts it. Returns its result.
 * The object may be destroyed by then. */
uintptr_t references_count_call(Tracked *tracked, const Call *call, int change);

/* Another method has given the program a reference to the object. */
void references_note_added(Tracked *tracked);
/* Takes back a counted reference that was not the program's after all. `tracked` may be NULL. */
void references_note_released(Tracked *tracked);
/* References to it can now come and go unseen, so only Direct3D's own count is of use. */
void references_follow_runtime(Tracked *tracked);

#endif
