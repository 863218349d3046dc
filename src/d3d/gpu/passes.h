/* The automatic regions of --passes, in Direct3D 11 contexts and Direct3D 12 command lists.
 *
 * Few programs declare their passes, so a pass is a run of draws to the same targets. A region ends
 * at each label of the program, and so never has one inside it. The thread that uses the context or
 * list calls these. They ignore NULL, and an object that has no such regions. */
#ifndef GPUNAMES_D3D_GPU_PASSES_H
#define GPUNAMES_D3D_GPU_PASSES_H

#include "d3d/tracked.h"

/* These two are for a new object, and the second also for one whose table has changed. */
void passes_attach(Tracked *tracked);
void passes_hook(const Tracked *tracked);
void passes_hook_device(const Device *device, void *self);

/* Ends the open region, if there is one. `names_no_context` is as in an Event. */
void passes_end_region(Tracked *tracked, bool names_no_context);
/* For a call that draws and is hooked elsewhere. */
void passes_before_draw(Tracked *tracked);
/* A Direct3D 12 list has been reset, with that pipeline or NULL. */
void passes_note_reset(Tracked *tracked, const void *pipeline);

#endif
