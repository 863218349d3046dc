#include "d3d/messages/debug_layer.h"
#include "capture/format_windows.h"
#include "d3d/messages/info_queue.h"

#include <stdlib.h>

enum {
    SLOT_OF_ENABLE = 3, /* in ID3D12Debug */
    FACTORY_CREATE_WORDS = 5
};

static const GUID debug_class = {
    0xf2352aeb, 0xdd84, 0x49fe, {0xb9, 0x7b, 0xa9, 0xdc, 0xfd, 0xcc, 0x1b, 0x4f}};

/* The devices whose layer is ours. An entry is never freed, like its device. */
typedef struct Hidden {
    struct Hidden *next;
    const Device *device;
} Hidden;

static Hidden *hidden;
static OsLock hidden_lock;
static uint32_t has_program_enabled_12;

/* The recording has not begun yet, and warns of bad settings when it does. */
static void ignore_problem(const char *problem) {
    (void)problem;
}

static bool is_wanted(void) {
    Settings settings;
    settings_load(&settings, NULL, 0, ignore_problem);
    return settings.validate;
}

static void enable_and_release(IUnknown *debug) {
    if (!debug)
        return;
    ((void(WINAPI *)(void *))com_method(debug, SLOT_OF_ENABLE))(debug);
    IUnknown_Release(debug);
}

/* Turning the layer on removes the devices that exist, so it is tried only before the first. Two
 * threads may both do it: neither creates its device before it has. */
static void enable_in_process(Function create_device) {
    typedef HRESULT WINAPI Get(const GUID *, IUnknown **);
    static uint32_t was_tried;
    HMODULE module;
    if (atomic_get32(&was_tried) ||
        !GetModuleHandleExW(GET_MODULE_HANDLE_EX_FLAG_FROM_ADDRESS |
                                GET_MODULE_HANDLE_EX_FLAG_UNCHANGED_REFCOUNT,
                            (const wchar_t *)(uintptr_t)create_device, &module))
        return;
    Get *get = (Get *)(Function)GetProcAddress(module, "D3D12GetDebugInterface");
    IUnknown *debug = NULL;
    if (get && SUCCEEDED(get(&later_ID3D12Debug, &debug)))
        enable_and_release(debug);
    atomic_set32(&was_tried, true);
}

static void enable_in_factory(void *factory) {
    enable_and_release(device_factory_get_settings(factory, &debug_class, &later_ID3D12Debug));
}

/* Without the SDK layers the flag makes the call fail, with a code that depends on the Windows. */
static uintptr_t call_with_flag(const Call *call, size_t flags_index, bool *is_added) {
    uintptr_t words[THUNK_MAX_WORDS];
    memcpy(words, call->words, call->method->words * sizeof *words);
    words[flags_index] |= D3D11_CREATE_DEVICE_DEBUG;
    uintptr_t result =
        call_original(&(Call){.method = call->method, .original = call->original, .words = words});
    *is_added = SUCCEEDED((HRESULT)result);
    return *is_added ? result : call_original(call);
}

uintptr_t debug_layer_call_create(const Call *call, size_t flags_index, bool *is_added) {
    _Static_assert((int)D3D10_CREATE_DEVICE_DEBUG == (int)D3D11_CREATE_DEVICE_DEBUG, "one flag");
    *is_added = false;
    if ((flags_index && call->words[flags_index] & D3D11_CREATE_DEVICE_DEBUG) || !is_wanted())
        return call_original(call);
    if (flags_index)
        return call_with_flag(call, flags_index, is_added);
    if (call->method->words == FACTORY_CREATE_WORDS)
        enable_in_factory(call_pointer(call, 0));
    else
        enable_in_process(call->original);
    *is_added = true;
    return call_original(call);
}

static bool is_hidden(const Device *device) {
    const Hidden *entry = atomic_get_pointer(&hidden);
    while (entry && entry->device != device)
        entry = entry->next;
    return entry && !(device->type == TYPE_ID3D12Device && atomic_get32(&has_program_enabled_12));
}

static uintptr_t on_get_flags(const Call *call) {
    uintptr_t flags = call_original(call);
    return is_hidden(device_find(call_pointer(call, 0)))
               ? flags & ~(uintptr_t)D3D11_CREATE_DEVICE_DEBUG
               : flags;
}

static void hide(const Device *device, void *self) {
    static const Method ten[] = {{SLOT(ID3D10Device, GetCreationFlags), 1, on_get_flags}, {0}};
    static const Method eleven[] = {{SLOT(ID3D11Device, GetCreationFlags), 1, on_get_flags}, {0}};
    Hidden *entry = malloc(sizeof *entry);
    if (!entry)
        return;
    os_lock(&hidden_lock);
    *entry = (Hidden){.next = hidden, .device = device};
    atomic_set_pointer(&hidden, entry);
    os_unlock(&hidden_lock);
    thunks_patch(com_as(self, &IID_ID3D10Device), ten);
    thunks_patch(com_as(self, &IID_ID3D11Device), eleven);
}

void debug_layer_meet_device(Device *device, void *self, bool is_added) {
    if (info_queue_is_attached(device))
        return;
    bool has_layer = info_queue_attach(device, self);
    if (!has_layer && atomic_get32(&capture_header->options) & CAPTURE_OPTION_VALIDATE)
        atomic_or32(&capture_header->faults, CAPTURE_FAULT_NO_DEBUG_LAYER);
    /* Wine accepts the flag, and has no layer. */
    if (is_added && (has_layer || device->type != TYPE_ID3D12Device))
        hide(device, self);
}

static uintptr_t on_enable(const Call *call) {
    atomic_set32(&has_program_enabled_12, true);
    return call_original(call);
}

/* A factory is set up at once. If the program applied its settings to the whole process before,
 * that would turn the layer off there, and remove the devices that exist. */
void debug_layer_meet_interface(void *given) {
    /* ID3D12Debug1 starts with the same method. */
    static const Method debug[] = {LATER_ENTRY(ID3D12Debug, EnableDebugLayer, 3, 1, on_enable, 0),
                                   {0}};
    if (!given || !is_wanted())
        return;
    thunks_patch(com_as(given, &later_ID3D12Debug), debug);
    thunks_patch(com_as(given, &later_ID3D12Debug1), debug);
    void *factory = com_as(given, &later_ID3D12DeviceFactory);
    if (factory)
        enable_in_factory(factory);
}

bool debug_layer_hides(const Device *device, const GUID *iid) {
    static const GUID *const of_the_layer[] = {
        &IID_ID3D10InfoQueue,     &IID_ID3D10Debug,          &IID_ID3D11InfoQueue,
        &IID_ID3D11Debug,         &later_ID3D12InfoQueue,    &later_ID3D12InfoQueue1,
        &later_ID3D12DebugDevice, &later_ID3D12DebugDevice1, &later_ID3D12DebugDevice2};
    if (!device || !iid || !is_hidden(device))
        return false;
    for (size_t i = 0; i < sizeof of_the_layer / sizeof(GUID *); i++)
        if (IsEqualGUID(iid, of_the_layer[i]))
            return true;
    return false;
}
