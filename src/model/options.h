/* Tells which recording options a process could have used, so that a report does not recommend one
 * that would do nothing. It has no state, so any thread may call it. */
#ifndef GPUNAMES_MODEL_OPTIONS_H
#define GPUNAMES_MODEL_OPTIONS_H

#include "model/process.h"

/* Whether the option has an effect on such a process. `header.options` says whether it was on. */
static inline bool process_supports_option(const Process *process, enum CaptureOption option) {
    /* The Direct3D hooks ignore these, and leave them out of the header's options. */
    const uint32_t vulkan_only = CAPTURE_OPTION_AUTO_NAME | CAPTURE_OPTION_GPU_TIME |
                                 CAPTURE_OPTION_BREADCRUMBS | CAPTURE_OPTION_HANG_TIMEOUT |
                                 CAPTURE_OPTION_PASSES;
    return process->header.api == CAPTURE_API_VULKAN || !(option & vulkan_only);
}

#endif
