#include "d3d/tracked.h"
#include "d3d/devices.h"
#include "d3d/modules.h"
#include "d3d/private_data.h"
#include "d3d/reports.h"

#include <stdlib.h>

static const GUID tracked_guid = {
    0x6b1f0c52, 0x7d3e, 0x4a91, {0xb5, 0x08, 0x67, 0x70, 0x75, 0x6e, 0x61, 0x6d}};

bool tracked_start(void) {
    static const TrackedApi direct3d = {CAPTURE_API_DIRECT3D, types_describe};
    Settings settings;
    settings_load(&settings, NULL, 0, tracker_warn_of_setting);
    /* These are for Vulkan, and the capture must not claim them. */
    settings.validate = settings.auto_name = settings.gpu_time = settings.breadcrumbs = false;
    settings.hang_timeout = 0;
    modules_pin_runtime();
    if (settings.log)
        objects_observe(report_event);
    return tracker_start(&direct3d, &settings);
}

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

/* The object's end is ours to tell, so there is nothing left to do by then. */
static void release_companion(Companion *companion, bool leaked) {
    (void)companion;
    (void)leaked;
}

Tracked *tracked_find_by_handle(const void *self) {
    IndexShard *shard = index_lock((uintptr_t)self);
    Tracked *tracked = tracked_of(index_next_with_handle_locked(shard, (uintptr_t)self, NULL));
    index_unlock(shard);
    return tracked;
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

Tracked *tracked_add(void *self, Type type, Device *device, ObjectInfo info, bool *is_new) {
    static IUnknownVtbl methods = {query_interface, add_reference, release};
    Family family = types[type].family;
    private_data_hook(self, family);
    Tracked *tracked = tracked_find(self, family);
    *is_new = false;
    if (tracked)
        return tracked;
    tracked = malloc(sizeof *tracked);
    if (!tracked) {
        capture_note_fault(CAPTURE_FAULT_OUT_OF_MEMORY);
        return NULL;
    }
    *tracked = (Tracked){{&methods}, 1, {release_companion}, NULL, self, type, device};
    info.key = (ObjectKey){(uintptr_t)self, (uint16_t)type, D3D_SCOPE};
    Object *object = object_create_once(&info);
    tracked->object = object;
    if (!object_set_companion(object, &tracked->companion)) {
        /* Another thread was given the same object at the same time. */
        free(tracked);
        return tracked_of(object);
    }
    /* If Direct3D does not take it, we would never learn of its end: it goes at once. */
    private_data_set_interface(self, family, &tracked_guid, &tracked->unknown);
    *is_new = release(&tracked->unknown) > 0;
    if (!*is_new)
        capture_note_fault(CAPTURE_FAULT_UNHOOKED);
    return *is_new ? tracked : NULL;
}
