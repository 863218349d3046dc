/* Remembers which render passes have several views, since labels cannot be timed inside those. The
 * fact is kept in the render pass's tracked object. Any thread may call this. */
#ifndef GPUNAMES_VULKAN_GPU_MULTIVIEW_H
#define GPUNAMES_VULKAN_GPU_MULTIVIEW_H

#include "vulkan/owner.h"

/* Also true for a render pass whose creation the layer did not see, because it may be multiview. */
bool render_pass_is_multiview(const Device *device, VkRenderPass pass);

#endif
