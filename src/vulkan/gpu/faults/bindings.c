#include "vulkan/gpu/faults/bindings.h"
#include "progress/address_ranges.h"
#include "track/blocks.h"
#include "vulkan/debug_utils/envelope.h"
#include "vulkan/types.h"

enum {
    MOST_RANGES_OF_A_FAULT = 16
};

static void set_object(AddressRange *range, const TrackedObject *object) {
    range->facts.object.id = object_id(object);
    range->scope = object ? object->scope : 0;
}

/* A report does not say which device it is about. It also comes too early for an object that is
 * being created. Such a range stays without an object until it is unbound or searched for. */
static void identify(AddressRange *range, const Instance *instance, Scope likely) {
    ObjectKey key = {
        .handle = range->facts.object.handle, .type = (uint16_t)range->facts.type, .scope = likely};
    IndexShard *shard = index_lock(key.handle);
    const TrackedObject *found = index_find_locked(shard, key);
    for (const TrackedObject *other = NULL;
         !(found && found->scope == likely) &&
         (other = index_next_with_handle_locked(shard, key.handle, other));) {
        if (other->object.type != key.type || instance_of_scope(other->scope) != instance)
            continue;
        if (found && found->scope != other->scope) {
            found = NULL;
            break;
        }
        found = found ? found : other;
    }
    set_object(range, found);
    index_unlock(shard);
}

static VKAPI_ATTR VkBool32 VKAPI_CALL take_report(Severity severity,
                                                  VkDebugUtilsMessageTypeFlagsEXT types,
                                                  const VkDebugUtilsMessengerCallbackDataEXT *data,
                                                  void *user_data) {
    Instance *instance = user_data;
    const VkDeviceAddressBindingCallbackDataEXT *report =
        chain_find(data->pNext, VK_STRUCTURE_TYPE_DEVICE_ADDRESS_BINDING_CALLBACK_DATA_EXT);
    const TrackerThread *thread = report && instance->owner.scope ? tracker_thread() : NULL;
    if (!thread || !data->objectCount || !data->pObjects)
        return VK_FALSE;
    uint16_t type = types_find(data->pObjects->objectType);
    uint64_t handle = types_plain_handle(type, data->pObjects->objectHandle);
    AddressRange range = {
        .facts = {.object.handle = handle,
                  .address = report->baseAddress,
                  .size = report->size,
                  .type = type,
                  .is_internal =
                      (report->flags & VK_DEVICE_ADDRESS_BINDING_INTERNAL_OBJECT_BIT_EXT) != 0}};
    const TrackedObject *dying = thread->dying;
    if (dying && dying->object.handle == handle && dying->object.type == type)
        set_object(&range, dying);
    else
        identify(&range, instance, 0);

    if (report->bindingType == VK_DEVICE_ADDRESS_BINDING_TYPE_BIND_EXT) {
        address_ranges_bind(instance->address_ranges, &range);
    } else {
        range.facts.unbound = tracker_now(thread);
        address_ranges_unbind(instance->address_ranges, &range);
    }
    return VK_FALSE;
}

/* It has a messenger of its own, so that no driver is asked for a type that it does not know. */
bool bindings_start_listening(Instance *instance) {
    if (atomic_swap32(&instance->has_sought_bindings, true))
        return atomic_get32(&instance->listens_to_bindings);
    VkDebugUtilsMessengerCreateInfoEXT info = {
        .sType = VK_STRUCTURE_TYPE_DEBUG_UTILS_MESSENGER_CREATE_INFO_EXT,
        .messageSeverity = SEVERITY_INFO,
        .messageType = MESSAGE_ADDRESS_BINDING,
        .pfnUserCallback = take_report,
        .pUserData = instance};
    PFN_vkCreateDebugUtilsMessengerEXT create = instance->next.vkCreateDebugUtilsMessengerEXT;
    instance->address_ranges = create ? address_ranges_create() : NULL;
    bool listens = instance->address_ranges &&
                   create(instance->handle, &info, NULL, &instance->binding_listener) == VK_SUCCESS;
    atomic_set32(&instance->listens_to_bindings, listens);
    return listens;
}

void bindings_stop_listening(Instance *instance) {
    if (atomic_swap32(&instance->listens_to_bindings, false))
        instance->next.vkDestroyDebugUtilsMessengerEXT(instance->handle, instance->binding_listener,
                                                       NULL);
}

void bindings_free(Instance *instance) {
    address_ranges_free(instance->address_ranges);
    instance->address_ranges = NULL;
}

void bindings_describe_fault(const Device *device, const CaptureFaultAddress *fault, Text *blocks) {
    Instance *instance = device->instance;
    if (!device->reports_bindings || !atomic_get32(&instance->listens_to_bindings))
        return;
    uint64_t slack = fault->precision ? fault->precision - 1 : 0;
    AddressRangeList found = {0};
    CaptureFaultSearch search = {
        .lacks_bound = !address_ranges_find(instance->address_ranges, fault->address & ~slack,
                                            fault->address | slack, &found)};
    for (size_t i = 0, taken = 0; i < found.count; i++) {
        AddressRange *range = &found.items[i];
        if (!range->scope && !range->facts.unbound.ticks)
            identify(range, instance, device->owner.scope);
        /* Each device has addresses of its own. */
        if (range->scope && range->scope != device->owner.scope &&
            range->facts.object.id != device->owner.id)
            continue;
        if (taken++ < MOST_RANGES_OF_A_FAULT)
            blocks_add(blocks, CAPTURE_BLOCK_FAULT_RANGE, 0, &range->facts, sizeof range->facts);
        else
            search.left_out++;
    }
    blocks_add(blocks, CAPTURE_BLOCK_FAULT_SEARCH, 0, &search, sizeof search);
    LIST_FREE(found);
}
