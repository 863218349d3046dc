/* A Direct3D 12 of which every method that the tests do not need does nothing. */
#include <initguid.h>

#include "fake.h"

#include <d3d12.h>
#include <stddef.h>

#define SLOT(type, method) (offsetof(type##Vtbl, method) / sizeof(void *))

typedef enum Kind {
    DEVICE,
    CHILD,
    LIST,
    DEBUG,
    DRED_SETTINGS,
    FACTORY,
    KIND_COUNT
} Kind;

typedef struct Object {
    Function *table;
    Kind kind;
    DWORD id; /* The first word of the id of its interface. */
    LONG references;
    IUnknown *attached;
    bool has_layer;
    bool *setting; /* What a debug interface turns on. */
    int dred[2];   /* A factory's settings for breadcrumbs and for page faults. */
    struct Object *factory;
} Object;

static bool has_layer, has_device;

static Object *make(Kind kind, DWORD id);

static ULONG WINAPI add_reference(Object *self) {
    return (ULONG)++self->references;
}

static ULONG WINAPI release(Object *self) {
    if (--self->references == 0 && self->attached)
        IUnknown_Release(self->attached);
    return (ULONG)self->references;
}

static HRESULT WINAPI query(Object *self, const GUID *iid, void **out) {
    DWORD id = iid->Data1;
    bool is_device = self->kind == DEVICE;
    *out = NULL;
    if (is_device && self->has_layer &&
        (id == ID_INFO_QUEUE_12 || (id == ID_INFO_QUEUE_12_1 && has_trait("callback"))))
        *out = queue_of((IUnknown *)self);
    else if (id == self->id ||
             (is_device && (id == ID_DEVICE_13 || id == ID_DEVICE_14 || id == ID_DEVICE_15)))
        add_reference(*out = self);
    return *out ? S_OK : E_NOINTERFACE;
}

static HRESULT WINAPI do_nothing(Object *self) {
    return S_OK;
}

static HRESULT WINAPI fail(Object *self) {
    return E_FAIL;
}

static HRESULT WINAPI attach(Object *self, const GUID *guid, IUnknown *value) {
    self->attached = value;
    IUnknown_AddRef(value);
    return S_OK;
}

static HRESULT WINAPI create_list(Object *self, UINT node, int type, void *allocator, void *state,
                                  const GUID *iid, Object **out) {
    *out = make(LIST, iid->Data1);
    return S_OK;
}

static HRESULT WINAPI create_with_five_words(Object *self, void *what, size_t how, const GUID *iid,
                                             Object **out) {
    *out = make(CHILD, iid->Data1);
    return S_OK;
}

static HRESULT WINAPI create_from_library(Object *self, UINT node, void *code, size_t size,
                                          void *name, const GUID *iid, Object **out) {
    *out = make(CHILD, iid->Data1);
    return S_OK;
}

static void WINAPI copy(Object *self, void *to, void *from) {
    char text[96];
    snprintf(text, sizeof text, "CopyResource: (0x%016llX) is no resource", (UINT64)to);
    queue_add(D3D11_MESSAGE_SEVERITY_CORRUPTION, 527, text);
}

static void WINAPI enable_layer(Object *self) {
    if (self->setting == &has_layer && has_device && !has_layer)
        puts("device removed");
    *self->setting = true;
}

static HRESULT get_debug(bool *setting, void **out) {
    if (has_trait("no_layer"))
        return DXGI_ERROR_SDK_COMPONENT_MISSING;
    Object *debug = *out = make(DEBUG, ID_DEBUG_12);
    debug->setting = setting;
    return S_OK;
}

static void WINAPI set_breadcrumbs(Object *self, int enablement) {
    self->factory->dred[0] = enablement;
}

static void WINAPI set_page_faults(Object *self, int enablement) {
    self->factory->dred[1] = enablement;
}

static HRESULT WINAPI get_configuration(Object *self, const GUID *class, const GUID *iid,
                                        void **out) {
    if (class->Data1 == (DWORD)CLASS_DEBUG && iid->Data1 == ID_DEBUG_12)
        return get_debug(&self->has_layer, out);
    if (class->Data1 != CLASS_DRED || iid->Data1 != (DWORD)ID_DRED_SETTINGS)
        return E_NOINTERFACE;
    Object *settings = *out = make(DRED_SETTINGS, iid->Data1);
    settings->factory = self;
    return S_OK;
}

/* No test gives the process the settings that it expects of a factory. */
static HRESULT WINAPI copy_global_state(Object *self) {
    self->has_layer = has_layer;
    self->dred[0] = self->dred[1] = 0;
    return S_OK;
}

static HRESULT WINAPI create_device(Object *factory, void *adapter, int level, const GUID *iid,
                                    void **out) {
    Object *device = *out = make(DEVICE, IID_ID3D12Device.Data1);
    device->has_layer = factory ? factory->has_layer : has_layer;
    has_device |= !factory;
    if (factory)
        printf("DRED %d %d\n", factory->dred[0], factory->dred[1]);
    return S_OK;
}

static void fill_tables(Function tables[KIND_COUNT][128]) {
    const Function common[] = {(Function)query, (Function)add_reference, (Function)release,
                               (Function)fail,  (Function)do_nothing,    (Function)attach};
    for (Kind kind = 0; kind < KIND_COUNT; kind++)
        for (size_t i = 0; i < 128; i++)
            tables[kind][i] = i < sizeof common / sizeof *common ? common[i] : (Function)do_nothing;
    tables[DEVICE][SLOT(ID3D12Device, CreateCommandList)] = (Function)create_list;
    tables[DEVICE][81] = tables[DEVICE][92] = (Function)create_with_five_words;
    tables[DEVICE][82] = (Function)create_from_library;
    tables[LIST][SLOT(ID3D12GraphicsCommandList, CopyResource)] = (Function)copy;
    tables[DEBUG][3] = (Function)enable_layer;
    tables[DRED_SETTINGS][3] = (Function)set_breadcrumbs;
    tables[DRED_SETTINGS][4] = (Function)set_page_faults;
    tables[FACTORY][3] = (Function)copy_global_state;
    tables[FACTORY][7] = (Function)get_configuration;
    tables[FACTORY][9] = (Function)create_device;
}

static Object *make(Kind kind, DWORD id) {
    static Function tables[KIND_COUNT][128];
    static Object objects[64];
    static size_t count;
    if (!count)
        fill_tables(tables);
    objects[count] = (Object){.table = tables[kind], .kind = kind, .id = id, .references = 1};
    return &objects[count++];
}

HRESULT WINAPI D3D12CreateDevice(IUnknown *adapter, D3D_FEATURE_LEVEL level, REFIID iid,
                                 void **device) {
    return create_device(NULL, adapter, level, iid, device);
}

HRESULT WINAPI D3D12GetDebugInterface(REFIID iid, void **debug) {
    return iid->Data1 == ID_DEBUG_12 ? get_debug(&has_layer, debug) : E_NOINTERFACE;
}

HRESULT WINAPI D3D12GetInterface(REFCLSID class, REFIID iid, void **out);

HRESULT WINAPI D3D12GetInterface(REFCLSID class, REFIID iid, void **out) {
    *out = make(FACTORY, ID_DEVICE_FACTORY);
    return S_OK;
}
