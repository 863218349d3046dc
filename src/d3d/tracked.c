#include "d3d/tracked.h"
#include "d3d/private_data.h"

#include <stdlib.h>

static const GUID tracked_guid = {
    0x6b1f0c52, 0x7d3e, 0x4a91, {0xb5, 0x08, 0x67, 0x70, 0x75, 0x6e, 0x61, 0x6d}};

static ULONG WINAPI add_reference(IUnknown *self) {
    return (ULONG)InterlockedIncrement(&((Tracked *)self)->references);
}

static HRESULT WINAPI query_interface(IUnknown *self, REFIID iid, void **out) {
    *out = IsEqualGUID(iid, &IID_IUnknown) ? self : NULL;
    if (*out)
        add_reference(self);
    return *out ? S_OK : E_NOINTERFACE;
}

static ULONG WINAPI release(IUnknown *self) {
    Tracked *tracked = (Tracked *)self;
    LONG left = InterlockedDecrement(&tracked->references);
    if (left > 0)
        return (ULONG)left;
    if (tracked->queue && tracked->device) {
        os_lock(&tracked->device->lock);
        if (tracked->device->immediate == tracked)
            tracked->device->immediate = NULL;
        os_unlock(&tracked->device->lock);
    }
    for (size_t i = 0; i < EXTENSION_COUNT; i++)
        if (tracked->extensions[i])
            tracked->extensions[i]->destroy(tracked->extensions[i]);
    if (tracked->type == TYPE_IDXGISwapChain)
        frame_ends_forget_swapchain(object_id(tracked->object));
    if (types[tracked->type].role == CAPTURE_ROLE_DEVICE && tracked->device && tracked->object)
        device_forget(tracked->device);
    object_destroy(tracked->object);
    label_list_free(&tracked->labels);
    if (tracked->queue)
        tracked_queue_free(tracked->queue);
    free(tracked->queue);
    free(tracked);
    return 0;
}

/* release() ends the tracked object and frees the Tracked itself, so nothing is left to do here. */
static void release_companion(Companion *companion, bool leaked) {
    (void)companion;
    (void)leaked;
}

void tracked_make_queue(Tracked *tracked) {
    tracked->queue = calloc(1, sizeof *tracked->queue);
    if (tracked->queue)
        tracked->queue->id = object_id(tracked->object);
    else
        capture_note_fault(CAPTURE_FAULT_OUT_OF_MEMORY);
}

/* Fails if the last reference is gone, and another thread is about to free the Tracked. */
static bool try_to_hold(Tracked *tracked) {
    for (LONG count; (count = InterlockedCompareExchange(&tracked->references, 0, 0)) > 0;)
        if (InterlockedCompareExchange(&tracked->references, count + 1, count) == count)
            return true;
    return false;
}

Tracked *tracked_hold_immediate(Device *device) {
    if (!device)
        return NULL;
    os_lock(&device->lock);
    Tracked *tracked =
        device->type == TYPE_ID3D10Device ? tracked_of(device->object) : device->immediate;
    if (tracked && !try_to_hold(tracked))
        tracked = NULL;
    if (tracked && !tracked->queue)
        tracked_make_queue(tracked);
    os_unlock(&device->lock);
    return tracked;
}

Tracked *tracked_hold_protected(void *multithread) {
    Device *device = device_of(multithread);
    if (device)
        return tracked_hold_immediate(device);
    Tracked *context = tracked_find_child(multithread);
    return context && try_to_hold(context) ? context : NULL;
}

void tracked_drop(Tracked *tracked) {
    if (tracked)
        release(&tracked->unknown);
}

Tracked *tracked_find_by_handle(const void *self) {
    IndexShard *shard = index_lock((uintptr_t)self);
    Tracked *tracked = tracked_of(index_next_with_handle_locked(shard, (uintptr_t)self, NULL));
    index_unlock(shard);
    return tracked;
}

const Tracked *tracked_find_held_locked(const IndexShard *shard, const void *self, uint64_t id) {
    const TrackedObject *object = index_next_with_handle_locked(shard, (uintptr_t)self, NULL);
    const Tracked *tracked = object_id(object) == id ? tracked_of(object) : NULL;
    return tracked && tracked->held.count ? tracked : NULL;
}

Tracked *tracked_find(void *self, Family family) {
    Tracked *tracked = self ? tracked_find_by_handle(self) : NULL;
    IUnknown *attached =
        self && !tracked ? private_data_get_interface(self, family, &tracked_guid) : NULL;
    if (!attached)
        return tracked;
    IUnknown_Release(attached);
    return attached->lpVtbl->Release == release ? (Tracked *)attached : NULL;
}

Tracked *tracked_find_child(void *self) {
    static const struct {
        const GUID *iid;
        Family family;
    } bases[] = {{&IID_ID3D11DeviceChild, FAMILY_CHILD},
                 {&IID_ID3D10DeviceChild, FAMILY_CHILD},
                 {&IID_ID3D12DeviceChild, FAMILY_CHILD12},
                 {&IID_IDXGIDeviceSubObject, FAMILY_DXGI}};
    Tracked *tracked = self ? tracked_find_by_handle(self) : NULL;
    for (size_t i = 0; !tracked && i < sizeof bases / sizeof *bases; i++) {
        void *base = com_as(self, bases[i].iid);
        if (base)
            return tracked_find(base, bases[i].family);
    }
    return tracked;
}

Tracked *tracked_add(void *self, Type type, Device *device, ObjectInfo info, bool *is_new) {
    static IUnknownVtbl methods = {query_interface, add_reference, release};
    Family family = types[type].family;
    Tracked *tracked = tracked_find(self, family);
    *is_new = false;
    if (tracked)
        return tracked;
    tracked = malloc(sizeof *tracked);
    if (!tracked) {
        capture_note_fault(CAPTURE_FAULT_OUT_OF_MEMORY);
        return NULL;
    }
    /* The hooks can count references only where they see each one given out. In Direct3D 12 that
     * holds for all but a protected session, which other objects return again. */
    bool is_our_count = info.flags & CAPTURE_OBJECT_IMPLICIT ||
                        (family == FAMILY_CHILD12 && type != TYPE_ID3D12ProtectedResourceSession);
    *tracked = (Tracked){.unknown = {&methods},
                         .references = 1,
                         .companion = {release_companion},
                         .self = self,
                         .type = type,
                         .device = device,
                         .held = {.is_our_count = is_our_count}};
    info.key = (ObjectKey){.handle = (uintptr_t)self, .type = (uint16_t)type, .scope = D3D_SCOPE};
    TrackedObject *object = object_create_once(&info);
    tracked->object = object;
    if (!object_set_companion(object, &tracked->companion)) {
        /* Another thread was given the same object at the same time. */
        free(tracked);
        return tracked_of(object);
    }
    /* If Direct3D does not keep the private data, the object's destruction would never be seen. The
     * release below then ends its tracking at once. */
    private_data_set_interface(self, family, &tracked_guid, &tracked->unknown);
    *is_new = release(&tracked->unknown) > 0;
    if (!*is_new)
        thunks_note_unhooked();
    return *is_new ? tracked : NULL;
}
