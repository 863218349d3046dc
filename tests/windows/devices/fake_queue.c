#include "fake.h"

enum {
    CAPACITY = 8
};

typedef void WINAPI Callback(int category, int severity, int id, const char *text, void *context);

static struct {
    Function *table;
    IUnknown *owner;
    D3D11_MESSAGE messages[CAPACITY];
    UINT64 total, stored;
    bool filters[CAPACITY]; /* A filter that is not empty hides every message. */
    size_t depth;
    Callback *callback;
    void *contexts[CAPACITY];
    size_t context_count;
} queue;

void queue_add(D3D11_MESSAGE_SEVERITY severity, int id, const char *text) {
    queue.messages[queue.total++ % CAPACITY] =
        (D3D11_MESSAGE){D3D11_MESSAGE_CATEGORY_EXECUTION, severity, (D3D11_MESSAGE_ID)id,
                        _strdup(text), strlen(text) + 1};
    queue.stored += queue.stored < CAPACITY;
    for (size_t i = 0; i < queue.context_count; i++)
        queue.callback(D3D11_MESSAGE_CATEGORY_EXECUTION, severity, id, text, queue.contexts[i]);
}

static HRESULT WINAPI query(void *self, const GUID *iid, void **out) {
    return IUnknown_QueryInterface(queue.owner, iid, out);
}

static ULONG WINAPI add_reference(void *self) {
    return IUnknown_AddRef(queue.owner);
}

static ULONG WINAPI release(void *self) {
    return IUnknown_Release(queue.owner);
}

static void WINAPI clear(void *self) {
    queue.stored = 0;
}

static UINT64 WINAPI count_ever(void *self) {
    return queue.total;
}

static UINT64 WINAPI count_stored(void *self) {
    return queue.stored;
}

static UINT64 WINAPI count_retrievable(void *self) {
    return queue.filters[queue.depth] ? 0 : queue.stored;
}

static HRESULT WINAPI get(void *self, UINT64 index, D3D11_MESSAGE *out, SIZE_T *size) {
    if (index >= count_retrievable(self))
        return E_INVALIDARG;
    const D3D11_MESSAGE *message = &queue.messages[(queue.total - queue.stored + index) % CAPACITY];
    *size = sizeof *out + message->DescriptionByteLength;
    if (!out)
        return S_FALSE;
    *out = *message;
    out->pDescription = memcpy(out + 1, message->pDescription, message->DescriptionByteLength);
    return S_OK;
}

static HRESULT WINAPI push_empty_filter(void *self) {
    queue.filters[++queue.depth] = false;
    return S_OK;
}

static HRESULT WINAPI push_filter(void *self, const void *filter) {
    queue.filters[++queue.depth] = true;
    return S_OK;
}

static void WINAPI pop_filter(void *self) {
    queue.depth--;
}

static HRESULT WINAPI register_callback(void *self, Callback *callback, int flags, void *context,
                                        DWORD *cookie) {
    queue.callback = callback;
    queue.contexts[queue.context_count++] = context;
    *cookie = 1;
    return S_OK;
}

void *queue_of(IUnknown *owner) {
    static Function table[40] = {
        (Function)query,
        (Function)add_reference,
        (Function)release,
        [4] = (Function)clear,
        (Function)get,
        (Function)count_ever,
        [8] = (Function)count_stored,
        (Function)count_retrievable,
        [23] = (Function)push_empty_filter,
        [25] = (Function)push_filter,
        (Function)pop_filter,
        [38] = (Function)register_callback,
    };
    queue.table = table;
    queue.owner = owner;
    IUnknown_AddRef(owner);
    return &queue;
}
