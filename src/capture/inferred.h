/* How a name is inferred from a relative's. The layer and the analysis spell it the same way. */
#ifndef GPUNAMES_CAPTURE_INFERRED_H
#define GPUNAMES_CAPTURE_INFERRED_H

#define INFERRED_VIEW_SUFFIX " (view)"
#define INFERRED_MEMORY_SUFFIX " (memory)"
#define INFERRED_SHARED_MEMORY_SUFFIX " + others (memory)"
#define INFERRED_PIPELINE_SUFFIX " (pipeline)"
#define INFERRED_SHADER_SEPARATOR " + "
#define INFERRED_SWAPCHAIN_IMAGE_FORMAT " (image %u)"

#endif
