#include "vulkan/owner.h"

#include <stdlib.h>

/* Without its state the layer could not even pass calls on, so the first need no allocation. */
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
    atomic_set_pointer(&owner->dispatch_key, *(void *const *)dispatchable);
}

void owner_release(Owner *owner) {
    atomic_set_pointer(&owner->dispatch_key, NULL);
    os_lock(&owners_lock);
    owner->is_claimed = false;
    os_unlock(&owners_lock);
}

static void stop_tracking(Owner *owner) {
    for (; owner; owner = owner->next) {
        owner->scope = 0;
        owner->object = NULL;
        owner->outgrows_registry = true;
    }
}

void owners_stop_tracking(void) {
    owners_lock = (OsLock){0};
    stop_tracking(instance_owners);
    stop_tracking(device_owners);
}
