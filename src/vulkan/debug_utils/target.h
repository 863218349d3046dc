/* The object that a name or tag is meant for, which the program gives as a type and 64 bits. */
#ifndef GPUNAMES_VULKAN_DEBUG_UTILS_TARGET_H
#define GPUNAMES_VULKAN_DEBUG_UTILS_TARGET_H

#include "vulkan/owner.h"
#include "vulkan/types.h"

typedef enum TargetVerdict {
    TARGET_FOUND,
    TARGET_UNTRACKED, /* it may be good, but we cannot keep it */
    TARGET_BAD_TYPE,
    TARGET_NULL,
    /* From here on, target_report() can say what is wrong. */
    TARGET_UNKNOWN,
    TARGET_OTHER_TYPE,  /* the handle is that of `other_type` */
    TARGET_OTHER_OWNER, /* of another device, physical device or instance */
} TargetVerdict;

typedef struct Target {
    TargetVerdict verdict;
    ObjectKey key;
    uint16_t other_type;
    /* Whether the loader and the driver can be trusted with this handle. */
    bool may_go_down;
} Target;

/* Adopts an object that the layer cannot have seen being made. */
Target target_resolve(Device *device, VkObjectType type, uint64_t handle);

/* Sets the verdict for a key that no object has. */
void target_explain_miss(Target *target);
/* Reports the broken rule, with the name that a destroyed object had. */
void target_report(Instance *instance, const Target *target, const char *vuid, const char *command);

#endif
