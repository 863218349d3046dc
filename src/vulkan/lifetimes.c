#include "vulkan/lifetimes.h"

TrackedObject *retrieve_object(const TrackedObject *parent, const ObjectInfo *info) {
    TrackedObject *object = object_find(info->key);
    if (object)
        return object;
    ObjectInfo implicit = *info;
    implicit.flags |= CAPTURE_OBJECT_IMPLICIT;
    if (parent)
        implicit.parent = object_id(parent);
    return object_create_once(&implicit);
}

void after_vkResetDescriptorPool(Device *owner, const void *caller, VkDevice device,
                                 VkDescriptorPool descriptorPool,
                                 VkDescriptorPoolResetFlags flags) {
    children_destroy_all(
        owned_object(&owner->owner, TYPE_VkDescriptorPool, HANDLE_BITS(descriptorPool)));
}
