#include "vulkan/debug_utils/target.h"
#include "base/text.h"
#include "track/names.h"
#include "vulkan/adapters.h"
#include "vulkan/debug_utils/reports.h"
#include "vulkan/lifetimes.h"

#include <inttypes.h>

void target_explain_miss(Target *target) {
    target->verdict = TARGET_UNKNOWN;
    IndexShard *shard = index_lock(target->key.handle);
    for (const TrackedObject *other = NULL;
         (other = index_next_with_handle_locked(shard, target->key.handle, other));) {
        target->other_type = other->object.type;
        target->verdict =
            other->object.type == target->key.type ? TARGET_OTHER_OWNER : TARGET_OTHER_TYPE;
        if (target->verdict == TARGET_OTHER_OWNER)
            break;
    }
    index_unlock(shard);
}

/* Devices and physical devices share their instance's scope, but a call may only name its own. */
static bool belongs_to_device(const Device *device, const TrackedObject *object) {
    uint64_t physical_device = device->owner.object ? device->owner.object->object.parent : 0;
    switch (object->object.type) {
    case TYPE_VkDevice:
        return object->object.handle == pointer_bits(device->handle);
    case TYPE_VkPhysicalDevice:
        return object->object.handle == pointer_bits(device->physical_device);
    case TYPE_VkDisplayKHR:
        return !physical_device || object->object.parent == physical_device;
    default:
        return true;
    }
}

static void adopt(const Owner *owner, Target *target) {
    /* The layer may not see the object's destruction either, so it must never be reported as a
     * leak. */
    ObjectInfo info = {.key = target->key, .parent = owner->id, .flags = CAPTURE_OBJECT_ADOPTED};
    target->verdict = retrieve_object(NULL, &info) ? TARGET_FOUND : TARGET_UNTRACKED;
}

Target target_resolve(Device *device, VkObjectType type, uint64_t handle) {
    bool may_be_unseen = device->owner.outgrows_registry || !device->owner.scope ||
                         (atomic_get32(&capture_header->faults) & CAPTURE_FAULT_OUT_OF_MEMORY);
    uint16_t number = types_find(type);
    if (!types_may_exist(type))
        return (Target){.verdict = TARGET_BAD_TYPE};
    if (!handle)
        return (Target){.verdict = TARGET_NULL};
    if (!number && (!device->owner.scope || !(number = types_learn(type))))
        return (Target){.verdict = TARGET_UNTRACKED, .may_go_down = true};
    handle = types_plain_handle(number, handle);

    const Owner *owner = types_is_device_level(number) ? &device->owner : &device->instance->owner;
    Target target = {.verdict = TARGET_FOUND, .key = owned_key(owner, number, handle)};
    /* Only a device and its objects are named below. For an instance, surface or messenger, the
     * loader passes its own handle to the driver, which crashes Mesa. So does a named physical
     * device, at teardown. */
    target.may_go_down = owner == &device->owner || number == TYPE_VkDevice;
    const TrackedObject *object = object_find(target.key);
    uint64_t inner =
        !object && number == TYPE_VkPhysicalDevice ? adapters_unwrap_physical_device(handle) : 0;
    if (inner) {
        target.key.handle = inner;
        object = object_find(target.key);
    }
    if (object && !belongs_to_device(device, object))
        target.verdict = TARGET_OTHER_OWNER;
    else if (!object && (may_be_unseen || number >= TYPE_COUNT) && number != TYPE_VkPhysicalDevice)
        adopt(owner, &target);
    else if (!object)
        target_explain_miss(&target);
    target.may_go_down &= target.verdict == TARGET_FOUND || target.verdict == TARGET_UNTRACKED;
    return target;
}

void target_report(Instance *instance, const Target *target, const char *vuid,
                   const char *command) {
    Text name = {0};
    Text problem = {0};
    if (target->verdict == TARGET_OTHER_OWNER) {
        text_append_string(&problem, "belongs to another device, physical device or instance");
    } else if (object_was_destroyed(target->key, &name)) {
        text_append_string(&problem, "has been destroyed; it was ");
        if (name.length)
            text_append_quoted(&problem, name.bytes, name.length);
        else
            text_append_string(&problem, "unnamed");
    } else if (target->verdict == TARGET_OTHER_TYPE) {
        text_printf(&problem, "is the handle of a %s", tracker_type_name(target->other_type));
    } else {
        text_append_string(&problem, "is no live object of that type");
    }
    Subject subject = {.type = types_object_type(target->key.type),
                       .handle = target->key.handle,
                       .name = name.length ? name.bytes : NULL};
    rule_broken(instance, vuid, subject, "%s: %s 0x%" PRIx64 " %s", command,
                tracker_type_name(target->key.type), target->key.handle, text_string(&problem));
    text_free(&name);
    text_free(&problem);
}
