/* Names automatic regions after their render targets or their pipeline. These append to the text of
 * a region that has its prefix. Any thread may call them. */
#ifndef GPUNAMES_D3D_GPU_PASS_NAMES_H
#define GPUNAMES_D3D_GPU_PASS_NAMES_H

#include "track/labels/automatic.h"

/* The handles are of views or resources, and may be 0 or stale. */
void pass_name_from_targets(AutomaticRegion *region, const uintptr_t *handles, size_t count);
void pass_name_from_code(AutomaticRegion *region, uintptr_t handle);

/* A Direct3D 12 render target is a descriptor, which is no object. These remember its resource. */
void pass_names_note_descriptor(uintptr_t descriptor, uintptr_t resource);
/* Returns 0 if it is not known. */
uintptr_t pass_names_resource_of(uintptr_t descriptor);

#endif
