/* Finds the target of a name or tag: the object that the program means by a VkObjectType and a
 * 64-bit handle, either of which may be wrong. A Target is a plain value. Any thread may call
 * these. */
#ifndef GPUNAMES_VULKAN_DEBUG_UTILS_TARGET_H
#define GPUNAMES_VULKAN_DEBUG_UTILS_TARGET_H

#include "vulkan/owner.h"
#include "vulkan/types.h"

typedef enum TargetVerdict {
    TARGET_FOUND,
    TARGET_UNTRACKED, /* The handle may be valid, but the object cannot be tracked. */
    TARGET_BAD_TYPE,
    TARGET_NULL,
    /* target_report() can explain the verdicts from here on. */
    TARGET_UNKNOWN,
    TARGET_OTHER_TYPE,  /* The handle is that of an object of `other_type`. */
    TARGET_OTHER_OWNER, /* The object belongs to another device, physical device or instance. */
} TargetVerdict;

typedef struct Target {
    TargetVerdict verdict;
    ObjectKey key;
    uint16_t other_type;
    /* Whether the call can be passed down without crashing the loader or the driver. */
    bool may_go_down;
} Target;

/* Looks the object up. If the layer cannot have seen its creation, as with an unknown extension,
 * the object is adopted: it is tracked from now on. */
Target target_resolve(Device *device, VkObjectType type, uint64_t handle);

/* Sets the verdict for a key that no object has. */
void target_explain_miss(Target *target);
/* Reports the broken rule, with the name that a destroyed object had. */
void target_report(Instance *instance, const Target *target, const char *vuid, const char *command);

#endif
