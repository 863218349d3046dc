#include "model/options.h"

/* The Direct3D hooks ignore these, and leave them out of the header's options. */
static const uint32_t vulkan_only = CAPTURE_OPTION_AUTO_NAME | CAPTURE_OPTION_GPU_TIME |
                                    CAPTURE_OPTION_BREADCRUMBS | CAPTURE_OPTION_HANG_TIMEOUT;

bool process_supports_option(const Process *process, enum CaptureOption option) {
    return process->header.api == CAPTURE_API_VULKAN || !(option & vulkan_only);
}
