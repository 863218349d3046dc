/* The functions that generated hooks call to track an object. The tracker owns the objects. They
 * run on whichever thread of the program made the Vulkan call. */
#ifndef GPUNAMES_VULKAN_LIFETIMES_H
#define GPUNAMES_VULKAN_LIFETIMES_H

#include "track/children.h"
#include "vulkan/owner.h"

/* Tracks an object that the program retrieves and does not create, such as a queue. It is tracked
 * once, however often it is retrieved. */
TrackedObject *retrieve_object(const TrackedObject *parent, const ObjectInfo *info);

/* A describer tracks a new object from `info`, and adds what its create info tells, such as its
 * size. */
typedef void Describer(Device *device, ObjectInfo *info, const void *create_info);

Describer describe_buffer, describe_buffer_view, describe_image, describe_image_view,
    describe_memory, describe_swapchain, describe_acceleration_structure,
    describe_graphics_pipeline, describe_compute_pipeline, describe_ray_pipeline,
    describe_ray_pipeline_nv, describe_command_pool, describe_semaphore, describe_render_pass,
    describe_render_pass_2, describe_framebuffer, describe_shader_module, describe_shader_object;

/* Records a vkAllocateMemory that has failed, if it did so for want of memory. */
void allocation_failed(Device *device, const VkMemoryAllocateInfo *allocation, VkResult result,
                       const void *caller);

/* Handles that the driver will write when a deferred operation completes. Until then the program
 * must keep the arrays. */
typedef struct DeferredBatch {
    uint16_t type;
    const void *caller;
    uint32_t count;
    const void *handles;
    Describer *describe; /* This may be NULL. */
    const void *create_infos;
    size_t create_info_size;
} DeferredBatch;

void defer_creation(Device *device, VkDeferredOperationKHR operation, const DeferredBatch *batch);

/* The text between the type and the call site in a name that --auto-name makes up. */
#define AUTO_NAME_SITE " from "

/* For --auto-name: gives the layers and driver below a name for an unnamed object, which is an
 * inferred name or else its call site. Naming an object needs external synchronization, so call
 * this only for an object that the program has not been given yet, or is naming itself. */
void auto_name(Device *device, ObjectKey key);

/* Calls `visit` for each device that the instance still has. */
void devices_visit(Instance *instance, void (*visit)(Device *device));

#endif
