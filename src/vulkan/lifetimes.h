/* What the generated hooks call to track an object. */
#ifndef GPUNAMES_VULKAN_LIFETIMES_H
#define GPUNAMES_VULKAN_LIFETIMES_H

#include "track/children.h"
#include "vulkan/owner.h"

/* For what is fetched rather than created: one object, however often it is fetched. */
TrackedObject *retrieve_object(const TrackedObject *parent, const ObjectInfo *info);

/* Creates the object from `info`, with what its create info adds. */
typedef void Describer(Device *device, ObjectInfo *info, const void *create_info);

Describer describe_buffer, describe_buffer_view, describe_image, describe_image_view,
    describe_memory, describe_swapchain, describe_acceleration_structure,
    describe_graphics_pipeline, describe_compute_pipeline, describe_ray_pipeline,
    describe_ray_pipeline_nv, describe_command_pool, describe_semaphore, describe_render_pass,
    describe_render_pass_2;

/* Handles that the driver will write when a deferred operation completes. Until then the program
 * must keep the arrays. */
typedef struct DeferredBatch {
    uint16_t type;
    const void *caller;
    uint32_t count;
    const void *handles;
    Describer *describe; /* or NULL */
    const void *create_infos;
    size_t create_info_size;
} DeferredBatch;

void defer_creation(Device *device, VkDeferredOperationKHR operation, const DeferredBatch *batch);

/* Between the type and the call site, in a name that is handed down. */
#define AUTO_NAME_SITE " from "

/* Hands an inferred name, or else the call site, down. Naming needs external synchronization, so
 * this is only for an object that the program does not have yet, or is naming itself. */
void auto_name(Device *device, ObjectKey key);

/* The devices that the instance still has. */
void devices_visit(Instance *instance, void (*visit)(Device *device));

#endif
