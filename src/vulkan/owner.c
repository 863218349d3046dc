#include "vulkan/owner.h"
#include "track/scope.h"

#include <stdlib.h>

/* Without an owner's state the layer could not even pass calls down. So the first few are static,
 * and need no allocation. */
enum {
    RESERVED_OWNERS = 4
};

Owner *instance_owners, *device_owners;

static OsLock owners_lock;

static Owner *claim(Owner **list, char *reserved, size_t size) {
    os_lock(&owners_lock);
    size_t count = 0;
    Owner *owner = *list;
    for (; owner && owner->is_claimed; owner = owner->next)
        count++;
    if (!owner) {
        owner = count < RESERVED_OWNERS ? (Owner *)(void *)(reserved + count * size)
                                        : os_pages_allocate(size);
        if (owner) {
            owner->next = *list;
            atomic_set_pointer(list, owner);
        }
    }
    if (owner) {
        owner->is_claimed = true;
        memset(&owner->scope, 0, size - offsetof(Owner, scope));
    }
    os_unlock(&owners_lock);
    return owner;
}

Instance *instance_claim(void) {
    static Instance reserved[RESERVED_OWNERS];
    return owner_instance(claim(&instance_owners, (char *)reserved, sizeof(Instance)));
}

Device *device_claim(void) {
    static Device reserved[RESERVED_OWNERS];
    return owner_device(claim(&device_owners, (char *)reserved, sizeof(Device)));
}

void owner_set_handle(Owner *owner, const void *dispatchable) {
    atomic_set_pointer(&owner->dispatchable, dispatchable);
    atomic_set_pointer(&owner->dispatch_key, *(void *const *)dispatchable);
}

void owner_close_scope(Owner *owner) {
    Scope scope = owner->scope;
    scope_empty(scope);
    atomic_set16(&owner->scope, 0);
    scope_close(scope);
}

void owner_release(Owner *owner) {
    atomic_set_pointer(&owner->dispatch_key, NULL);
    atomic_set_pointer(&owner->dispatchable, NULL);
    os_lock(&owners_lock);
    owner->is_claimed = false;
    os_unlock(&owners_lock);
}

Instance *instance_by_handle(VkInstance handle) {
    Owner *owner = atomic_get_pointer(&instance_owners);
    while (owner && !(handle && atomic_get_pointer(&owner->dispatchable) == handle))
        owner = owner->next;
    return owner_instance(owner);
}

static Owner *find_scope_locked(Owner *owner, Scope scope) {
    while (owner && !(owner->is_claimed && atomic_get16(&owner->scope) == scope))
        owner = owner->next;
    return owner;
}

Instance *instance_of_scope(Scope scope) {
    os_lock(&owners_lock);
    const Device *device = owner_device(find_scope_locked(device_owners, scope));
    Instance *instance =
        device ? device->instance : owner_instance(find_scope_locked(instance_owners, scope));
    os_unlock(&owners_lock);
    return scope ? instance : NULL;
}

bool owner_is_device_of(Owner *owner, const Instance *instance) {
    os_lock(&owners_lock);
    bool is_its = atomic_get_pointer(&owner->dispatchable) && atomic_get16(&owner->scope) &&
                  owner_device(owner)->instance == instance;
    os_unlock(&owners_lock);
    return is_its;
}

bool owners_may_have_untracked(void) {
    bool may = atomic_get32(&capture_header->faults) & CAPTURE_FAULT_OUT_OF_MEMORY;
    os_lock(&owners_lock);
    for (const Owner *owner = device_owners; owner; owner = owner->next)
        may |= atomic_get_pointer(&owner->dispatchable) && owner->outgrows_registry;
    os_unlock(&owners_lock);
    return may;
}

static void stop_tracking(Owner *owner) {
    for (; owner; owner = owner->next) {
        owner->scope = 0;
        owner->object = NULL;
        owner->auto_names = false;
        owner->outgrows_registry = true;
    }
}

void owners_stop_tracking(void) {
    owners_lock = (OsLock){0};
    stop_tracking(instance_owners);
    stop_tracking(device_owners);
    for (Owner *owner = device_owners; owner; owner = owner->next)
        owner_device(owner)->gpu = NULL;
}
