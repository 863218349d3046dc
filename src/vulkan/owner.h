/* The layer's state for each instance and device, and the way to it from a handle. */
#ifndef GPUNAMES_VULKAN_OWNER_H
#define GPUNAMES_VULKAN_OWNER_H

#include "track/objects.h"
#include "vulkan/chain.h"

#include <vulkan/vk_layer.h>

/* A non-dispatchable handle is a pointer or an integer, by platform. */
#define HANDLE_BITS(handle) ((uint64_t)(handle))

static inline uint64_t pointer_bits(const void *handle) {
    return (uintptr_t)handle;
}

/* Owners are reused but never freed, so that their lists are read without a lock. */
typedef struct Owner {
    struct Owner *next;
    void *dispatch_key; /* the loader's table, which all its dispatchable objects point at */
    const void *dispatchable;
    uint32_t is_claimed;
    /* From here on, all is zeroed for the next use. */
    Scope scope;
    /* It has something that the layer does not know, so that a handle we never saw may yet be good.
     */
    bool outgrows_registry;
    bool auto_names; /* only of a device */
    TrackedObject *object;
    uint64_t id;
} Owner;

enum {
    MAX_ADAPTERS = 64
};

typedef struct Adapter {
    VkPhysicalDevice handle;
    uint64_t model; /* a hash of its name */
} Adapter;

struct Instance {
    Owner owner;
    VkInstance handle;
    InstanceTable next;
    PFN_vkGetInstanceProcAddr next_proc;
    PFN_GetPhysicalDeviceProcAddr next_physical_device_proc;
    uint32_t api_version;
    bool has_properties_2; /* VK_KHR_get_physical_device_properties2 is enabled below */
    OsLock adapters_lock;
    uint32_t adapter_count;
    Adapter adapters[MAX_ADAPTERS]; /* in the order that they were listed */
    Settings settings;
    VkAllocationCallbacks allocator; /* the program's, or zero */
    OsLock messengers_lock;
    struct Messenger *messengers;
    /* Inside vkCreateInstance or vkDestroyInstance, when chained messengers hear messages. */
    uint32_t is_in_transition;
    uint32_t has_sought_listener;
    VkDebugUtilsMessengerEXT listener; /* ours, through which messages reach the capture */
};

enum {
    MAX_QUEUE_FAMILIES = 32
};

struct Device {
    Owner owner;
    VkDevice handle;
    Instance *instance;
    DeviceTable next;
    PFN_vkGetDeviceProcAddr next_proc;
    VkPhysicalDevice physical_device;
    VkPhysicalDeviceMemoryProperties memory;
    uint32_t capture_heaps[VK_MAX_MEMORY_HEAPS];
    VkQueueFamilyProperties families[MAX_QUEUE_FAMILIES];
    /* Older Mesa crashes when a command buffer ends a region that another one began. Below us,
     * such a region then ends with the command buffer that began it. */
    bool needs_balanced_labels;
    CommandOffer widest_offer;
    struct GpuDevice *gpu; /* NULL unless a setting has us follow the GPU */
    bool reports_faults;   /* VK_EXT_device_fault is enabled */
    bool has_buffer_addresses;
    uint32_t is_lost;       /* used only while `gpu` is NULL, which has a flag of its own */
    OsLock swapchains_lock; /* for the lists of their images */
};

extern Owner *instance_owners, *device_owners;

/* Zeroed, or NULL when memory has run out. Publish it with owner_set_handle(). */
Instance *instance_claim(void);
Device *device_claim(void);
void owner_set_handle(Owner *owner, const void *dispatchable);
/* All that it still has is destroyed or leaked, and it tracks nothing more. */
void owner_close_scope(Owner *owner);
void owner_release(Owner *owner);
/* In the child of a fork: inherited instances and devices only pass calls on. */
void owners_stop_tracking(void);

static inline Instance *owner_instance(Owner *owner) {
    return (Instance *)owner;
}

static inline Device *owner_device(Owner *owner) {
    return (Device *)owner;
}

static inline Owner *owner_find(Owner *const *list, const void *dispatchable) {
    void *key = *(void *const *)dispatchable;
    Owner *owner = atomic_get_pointer(list);
    while (owner && atomic_get_pointer(&owner->dispatch_key) != key)
        owner = owner->next;
    return owner;
}

/* From an instance or physical device; from a device, queue or command buffer. */
static inline Instance *instance_of(const void *dispatchable) {
    return owner_instance(owner_find(&instance_owners, dispatchable));
}

static inline Device *device_of(const void *dispatchable) {
    return owner_device(owner_find(&device_owners, dispatchable));
}

/* These do not read through the handle, which may be junk. NULL if it is no live one's. */
Instance *instance_by_handle(VkInstance handle);

static inline Device *device_by_handle(VkDevice handle) {
    Owner *owner = atomic_get_pointer(&device_owners);
    while (owner && !(handle && atomic_get_pointer(&owner->dispatchable) == handle))
        owner = owner->next;
    return owner_device(owner);
}

/* The instance that has the scope, itself or through a device; NULL if there is none. */
Instance *instance_of_scope(Scope scope);
bool owner_is_device_of(Owner *owner, const Instance *instance);
/* Whether a handle that the tracker does not know may yet be good. */
bool owners_may_have_untracked(void);

static inline ObjectKey owned_key(const Owner *owner, uint16_t type, uint64_t handle) {
    return (ObjectKey){handle, type, owner->scope};
}

static inline TrackedObject *owned_object(const Owner *owner, uint16_t type, uint64_t handle) {
    return object_find(owned_key(owner, type, handle));
}

static inline ObjectInfo owned_info(const Owner *owner, uint16_t type, uint64_t handle,
                                    const void *caller) {
    return (ObjectInfo){owned_key(owner, type, handle), owner->id, caller};
}

#endif
