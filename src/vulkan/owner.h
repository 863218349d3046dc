/* The layer's state for each instance and device, and how it is found from a handle. Both are
 * called owners, because every other Vulkan object belongs to one. The module keeps the memory of
 * that state. Any thread may look an owner up. The thread that creates one fills it in before it is
 * published, and a field that changes later is atomic or has a lock. */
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

/* What Instance and Device have in common. Owners are reused but never freed, so their lists can be
 * read without a lock. */
typedef struct Owner {
    struct Owner *next;
    /* The loader's dispatch table, which each dispatchable object of this owner starts with a
     * pointer to. */
    void *dispatch_key;
    const void *dispatchable;
    uint32_t is_claimed;
    /* The fields from here on are zeroed when the owner is reused. */
    Scope scope;
    /* The owner has an extension or version that the layer does not know. So a handle whose
     * creation the layer never saw may still be valid. */
    bool outgrows_registry;
    bool auto_names; /* --auto-name is on. This is set only for a device. */
    TrackedObject *object;
    uint64_t id;
} Owner;

enum {
    MAX_ADAPTERS = 64
};

typedef struct Adapter {
    VkPhysicalDevice handle;
    uint64_t model; /* A hash of the device's name. */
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
    Adapter adapters[MAX_ADAPTERS]; /* These are in the order that they were listed. */
    Settings settings;
    VkAllocationCallbacks allocator; /* The program's allocator, or zeros if it gave none. */
    OsLock messengers_lock;
    struct Messenger *messengers;
    /* Set during vkCreateInstance and vkDestroyInstance. Only then do the messengers in the pNext
     * chain of the instance's create info get messages. */
    uint32_t is_in_transition;
    uint32_t has_sought_listener;
    VkDebugUtilsMessengerEXT listener; /* The layer's own messenger, which records messages. */
    /* gpu/faults/bindings.h keeps these. */
    uint32_t has_sought_bindings, listens_to_bindings;
    VkDebugUtilsMessengerEXT binding_listener;
    struct AddressRanges *address_ranges;
    uint32_t program_wants_bindings; /* It has enabled their reports on some device itself. */
};

enum {
    MAX_QUEUE_FAMILIES = 32
};

/* Where the layer learns of a lost device's faults. */
typedef enum FaultSource {
    FAULTS_UNKNOWN,
    FAULTS_FROM_INFO,    /* VK_EXT_device_fault */
    FAULTS_FROM_REPORTS, /* VK_KHR_device_fault */
    /* The program has enabled that itself. A report is handed out only once, so the layer reads
     * none, and looks at those that the program gets. */
    FAULTS_FROM_PROGRAM,
} FaultSource;

struct Device {
    Owner owner;
    VkDevice handle;
    Instance *instance;
    DeviceTable next;
    PFN_vkGetDeviceProcAddr next_proc;
    VkPhysicalDevice physical_device;
    VkPhysicalDeviceMemoryProperties memory;
    uint32_t capture_heaps[VK_MAX_MEMORY_HEAPS];
    PFN_vkGetPhysicalDeviceMemoryProperties2 read_budgets; /* NULL where there are none. */
    OsLock sparse_lock; /* Guards what is recorded of the bindings of sparse resources. */
    VkQueueFamilyProperties families[MAX_QUEUE_FAMILIES];
    /* Older Mesa crashes when a command buffer ends a label region that another one began. If this
     * is set, the layer ends such a region for the driver at the end of the command buffer that
     * began it. */
    bool needs_balanced_labels;
    /* Old lavapipe copies a pipeline library's layout, and then frees the layout's name twice. */
    bool breaks_on_named_layouts;
    CommandOffer widest_offer;
    bool has_dynamic_rendering;
    struct GpuDevice *gpu; /* This is NULL unless a setting has the layer follow the GPU. */
    FaultSource fault_source;
    bool reports_bindings; /* The layer hears which addresses its objects hold. */
    bool has_buffer_addresses;
    bool has_creation_feedback;
    /* The program has enabled VK_EXT_frame_boundary; and the driver lacks it. */
    bool has_frame_boundaries, strips_frame_boundaries;
    uint32_t is_lost;       /* used only while `gpu` is NULL, which has a flag of its own */
    OsLock swapchains_lock; /* Guards the swapchains' lists of images. */
};

extern Owner *instance_owners, *device_owners;

/* These return zeroed state, or NULL when memory has run out. Lookups find it only after
 * owner_set_handle(). */
Instance *instance_claim(void);
Device *device_claim(void);
void owner_set_handle(Owner *owner, const void *dispatchable);
/* Records the owner's remaining objects as destroyed or leaked. It tracks no more objects after
 * that. */
void owner_close_scope(Owner *owner);
void owner_release(Owner *owner);
/* For the child of a fork: from now on, inherited instances and devices only pass calls down. */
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

/* instance_of() takes an instance or physical device, and device_of() a device, queue or command
 * buffer. Both read through the handle, so it must be valid. */
static inline Instance *instance_of(const void *dispatchable) {
    return owner_instance(owner_find(&instance_owners, dispatchable));
}

static inline Device *device_of(const void *dispatchable) {
    return owner_device(owner_find(&device_owners, dispatchable));
}

/* These two do not read through the handle, so it may be invalid. They return NULL unless it is the
 * handle of a live instance or device. */
Instance *instance_by_handle(VkInstance handle);

static inline Device *device_by_handle(VkDevice handle) {
    Owner *owner = atomic_get_pointer(&device_owners);
    while (owner && !(handle && atomic_get_pointer(&owner->dispatchable) == handle))
        owner = owner->next;
    return owner_device(owner);
}

/* Returns the instance that has the scope, or whose device has it, or NULL. */
Instance *instance_of_scope(Scope scope);
bool owner_is_device_of(Owner *owner, const Instance *instance);
/* Whether any device may have objects that are not tracked, so that an unknown handle may be
 * valid. */
bool owners_may_have_untracked(void);

static inline ObjectKey owned_key(const Owner *owner, uint16_t type, uint64_t handle) {
    return (ObjectKey){.handle = handle, .type = type, .scope = owner->scope};
}

static inline TrackedObject *owned_object(const Owner *owner, uint16_t type, uint64_t handle) {
    return object_find(owned_key(owner, type, handle));
}

static inline ObjectInfo owned_info(const Owner *owner, uint16_t type, uint64_t handle,
                                    const void *caller) {
    return (ObjectInfo){
        .key = owned_key(owner, type, handle), .parent = owner->id, .caller = caller};
}

#endif
