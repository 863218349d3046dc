#include "vulkan/gpu/multiview.h"
#include "vulkan/lifetimes.h"

/* This is kept in the `usage` field of the render pass's tracked object. */
enum {
    PASS_IS_MULTIVIEW = 1
};

void describe_render_pass(Device *device, ObjectInfo *info, const void *create_info) {
    const VkRenderPassMultiviewCreateInfo *views =
        chain_find(((const VkRenderPassCreateInfo *)create_info)->pNext,
                   VK_STRUCTURE_TYPE_RENDER_PASS_MULTIVIEW_CREATE_INFO);
    /* Either all subpasses have a view mask, or none has. */
    info->usage = views && views->subpassCount && views->pViewMasks[0] ? PASS_IS_MULTIVIEW : 0;
    object_create(info);
}

void describe_render_pass_2(Device *device, ObjectInfo *info, const void *create_info) {
    const VkRenderPassCreateInfo2 *pass = create_info;
    info->usage = pass->subpassCount && pass->pSubpasses[0].viewMask ? PASS_IS_MULTIVIEW : 0;
    object_create(info);
}

bool render_pass_is_multiview(const Device *device, VkRenderPass pass) {
    const TrackedObject *object =
        owned_object(&device->owner, TYPE_VkRenderPass, HANDLE_BITS(pass));
    return !object || object->object.usage == PASS_IS_MULTIVIEW ||
           object->object.flags & CAPTURE_OBJECT_ADOPTED;
}
