/* Counts the program's references to each object, and keeps flags in the capture that say whether
 * it still holds one. The count lies in the object's Tracked. Any thread may call these.
 *
 * Direct3D 10 and 11 leave their own references out of what AddRef and Release return, so that
 * result is the program's count. Direct3D 12 includes its own, such as a placed resource's
 * reference to its heap. There, and for objects that a device or swap chain owns, the hooks count
 * the references that the program is given and releases. */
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
/* From now on the program can get references to the object unseen, so the count that Direct3D
 * returns is used instead. `tracked` may be NULL. */
void references_follow_runtime(Tracked *tracked);

#endif
