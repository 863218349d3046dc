/* What the generated hooks call to time the commands that can block. They run on the thread that
 * made the call, and `caller` is the program's return address. */
#ifndef GPUNAMES_VULKAN_FRAMES_TIMED_CALLS_H
#define GPUNAMES_VULKAN_FRAMES_TIMED_CALLS_H

#include "track/frames/blocking.h"
#include "vulkan/owner.h"

/* Call it as soon as the driver has returned from a call that is about one object. */
void timed_call_end(const Device *device, CaptureCallKind kind, uint16_t type, uint64_t handle,
                    uint64_t began, VkResult result, const void *caller);

/* A call that creates objects. It starts as zeros. */
typedef struct TimedCreation {
    uint64_t began, ended;
    /* The pipelines' create infos, and their copies that ask for creation feedback. */
    const void *infos;
    size_t info_size;
    void *copies;
} TimedCreation;

/* Returns the pipelines' create infos to pass down, which then last until timed_creation_end(). */
const void *timed_creation_ask_feedback(TimedCreation *timed, const Device *device,
                                        const void *infos, uint32_t count, size_t info_size);
/* Call it once the objects are tracked. `handles` is NULL if none was made. */
void timed_creation_end(TimedCreation *timed, const Device *device, uint16_t type,
                        const void *handles, uint32_t count, const void *caller);

#endif
