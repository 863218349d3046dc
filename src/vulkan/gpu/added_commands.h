/* Our own command buffers around a batch's. Before, they reset its queries and crumbs; after, they
 * copy its timestamps out. So the host never asks for a query's result, which may block. */
#ifndef GPUNAMES_VULKAN_GPU_ADDED_COMMANDS_H
#define GPUNAMES_VULKAN_GPU_ADDED_COMMANDS_H

#include "vulkan/gpu/submissions.h"

/* Fills in the flight's marks and segments, and gives it room for its results. It needs the
 * runway's order lock, and calls no driver. */
void escort_plan(Runway *runway, Flight *flight, Batch batch);
/* Appends to `order` the command buffers to submit: the batch's, with ours among them. Returns
 * false if there are none of ours. */
bool escort_record(Runway *runway, Flight *flight, Batch batch, Text *order);

#endif
