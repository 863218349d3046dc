#include "d3d/messages/info_queue.h"
#include "base/hash.h"
#include "capture/format_windows.h"
#include "d3d/messages/layer_message.h"

#include <stdlib.h>

enum {
    SLOT_OF_REGISTER_CALLBACK = 38, /* in ID3D12InfoQueue1 */
    MOST_RETRIES = 16,
    LONGEST_WAIT_MS = 1000
};

/* A Reader is never freed, like its device. */
typedef struct Reader {
    struct Reader *next;
    Device *device;
    int version;
    /* The queues of all versions have the same methods. A reference would keep the device alive, so
     * none is held. */
    ID3D11InfoQueue *queue;
    uint32_t has_callback;
    OsLock lock;   /* Whoever finds it held leaves the reading to its holder. */
    uint64_t read; /* Of all the messages that the queue has ever stored. */
} Reader;

static Reader *readers;
static OsLock readers_lock;
/* Its value is the Tracked of the context or command list that the thread is in a command of. */
static DWORD subject_key = TLS_OUT_OF_INDEXES;

static bool is_polled(const Reader *reader) {
    return !atomic_get32(&reader->has_callback) && atomic_get_pointer(&reader->device->object);
}

static Reader *find_reader(const Device *device) {
    Reader *reader = atomic_get_pointer(&readers);
    while (reader && reader->device != device)
        reader = reader->next;
    return reader;
}

static void record(const Reader *reader, const LayerMessage *message) {
    layer_message_record(message, reader->version, TlsGetValue(subject_key));
}

/* The devices of a process may share their callbacks, which then all get each message in turn. */
static bool is_repeat(const Reader *reader, const char *text) {
    static OsLock lock;
    static const Reader *first;
    static uint64_t last;
    uint64_t hash = hash_bytes(text, strlen(text)) ^ os_thread_id();
    os_lock(&lock);
    bool is_repeated = hash == last && reader != first;
    if (!is_repeated)
        first = reader;
    last = hash;
    os_unlock(&lock);
    return is_repeated;
}

static void WINAPI receive(D3D11_MESSAGE_CATEGORY category, D3D11_MESSAGE_SEVERITY severity,
                           D3D11_MESSAGE_ID id, const char *text, void *context) {
    const Reader *reader = context;
    DWORD error = GetLastError();
    const LayerMessage message = {
        .Category = category, .Severity = severity, .ID = id, .pDescription = text};
    if (!text || !is_repeat(reader, text))
        record(reader, &message);
    SetLastError(error);
}

/* Returns NULL if it cannot be had. The caller frees it. */
static LayerMessage *fetch(ID3D11InfoQueue *queue, uint64_t index) {
    SIZE_T size = 0;
    bool has_size = SUCCEEDED(ID3D11InfoQueue_GetMessage(queue, index, NULL, &size));
    LayerMessage *message = has_size && size >= sizeof *message ? calloc(1, size + 1) : NULL;
    if (message && SUCCEEDED(ID3D11InfoQueue_GetMessage(queue, index, message, &size)))
        return message;
    free(message);
    return NULL;
}

/* The queue has the newest messages. Another thread's may move them while one is fetched. */
static void read_next(Reader *reader, uint64_t total) {
    ID3D11InfoQueue *queue = reader->queue;
    LayerMessage *message = NULL;
    for (int tries = 0; tries < MOST_RETRIES; tries++) {
        uint64_t stored = ID3D11InfoQueue_GetNumStoredMessages(queue);
        uint64_t oldest = total > stored ? total - stored : 0;
        message = reader->read >= oldest ? fetch(queue, stored - (total - reader->read)) : NULL;
        uint64_t now = ID3D11InfoQueue_GetNumMessagesAllowedByStorageFilter(queue);
        if (now == total) {
            reader->read = reader->read < oldest ? oldest - 1 : reader->read;
            break;
        }
        free(message);
        message = NULL;
        total = now;
    }
    reader->read++;
    if (message)
        record(reader, message);
    else
        atomic_or32(&capture_header->faults, CAPTURE_FAULT_MESSAGES_LOST);
    free(message);
}

static void read_locked(Reader *reader) {
    ID3D11InfoQueue *queue = reader->queue;
    uint64_t total = ID3D11InfoQueue_GetNumMessagesAllowedByStorageFilter(queue);
    /* Microsoft does not say whether clearing the queue restarts that count. */
    if (total < reader->read)
        reader->read = 0;
    if (total == reader->read)
        return;
    /* The program's retrieval filter would hide messages, and change the indexes of the rest. */
    bool has_lifted_filter = ID3D11InfoQueue_GetNumStoredMessagesAllowedByRetrievalFilter(queue) !=
                                 ID3D11InfoQueue_GetNumStoredMessages(queue) &&
                             SUCCEEDED(ID3D11InfoQueue_PushEmptyRetrievalFilter(queue));
    while (reader->read < total)
        read_next(reader, ID3D11InfoQueue_GetNumMessagesAllowedByStorageFilter(queue));
    if (has_lifted_filter)
        ID3D11InfoQueue_PopRetrievalFilter(queue);
}

void info_queue_read(const Device *device) {
    Reader *reader = find_reader(device);
    if (!reader || !is_polled(reader) || !os_try_lock(&reader->lock))
        return;
    read_locked(reader);
    os_unlock(&reader->lock);
}

/* The reference is added under the device's lock, which the program's last Release takes first. */
void info_queues_read_all(void) {
    for (Reader *reader = atomic_get_pointer(&readers); reader; reader = reader->next) {
        Device *device = reader->device;
        os_lock(&device->lock);
        bool is_held = device->held && is_polled(reader);
        if (is_held)
            ID3D11InfoQueue_AddRef(reader->queue);
        os_unlock(&device->lock);
        if (is_held) {
            info_queue_read(device);
            ID3D11InfoQueue_Release(reader->queue);
        }
    }
}

/* The wait is bounded, so that it cannot become a deadlock with a lock of the layer's. */
static Reader *lock_reader_of(const void *queue) {
    Reader *reader = atomic_get_pointer(&readers);
    while (reader && (reader->queue != queue || !is_polled(reader)))
        reader = reader->next;
    if (!reader)
        return NULL;
    for (int waited = 0; !os_try_lock(&reader->lock); waited++) {
        if (waited == LONGEST_WAIT_MS)
            return NULL;
        Sleep(1);
    }
    return reader;
}

/* The program's own use of its queue must come after our reading, and not in the middle of it. */
static uintptr_t on_clear(const Call *call) {
    Reader *reader = lock_reader_of(call_pointer(call, 0));
    if (reader)
        read_locked(reader);
    uintptr_t result = call_original(call);
    if (reader) {
        read_locked(reader);
        os_unlock(&reader->lock);
    }
    return result;
}

uintptr_t info_queue_call_command(const Call *call) {
    if (!atomic_get_pointer(&readers))
        return call_original(call);
    Tracked *tracked = tracked_find_by_handle(call_pointer(call, 0));
    const Device *device = tracked ? tracked->device : device_find(call_pointer(call, 0));
    bool has_subject =
        tracked && tracked->type != TYPE_ID3D10Device && TlsSetValue(subject_key, tracked);
    uintptr_t result = call_original(call);
    info_queue_read(device);
    if (has_subject)
        TlsSetValue(subject_key, NULL);
    return result;
}

/* Direct3D 12 returns its one device for an adapter again and again. */
static bool add_reader(Reader *reader) {
    os_lock(&readers_lock);
    if (!readers)
        subject_key = TlsAlloc();
    bool is_new = !find_reader(reader->device);
    if (is_new) {
        reader->next = readers;
        atomic_set_pointer(&readers, reader);
    }
    os_unlock(&readers_lock);
    return is_new;
}

/* The callback gets what the program's storage filter lets through, as the queue does. */
static void register_callback(Reader *reader, void *self) {
    typedef HRESULT WINAPI Register(void *, Function, UINT, void *, DWORD *);
    void *queue = com_as(self, &later_ID3D12InfoQueue1);
    DWORD cookie;
    if (queue && SUCCEEDED(((Register *)com_method(queue, SLOT_OF_REGISTER_CALLBACK))(
                     queue, (Function)receive, 0, reader, &cookie)))
        atomic_set32(&reader->has_callback, true);
}

bool info_queue_attach(Device *device, void *self) {
    static const Method methods[] = {{SLOT(ID3D11InfoQueue, ClearStoredMessages), 1, on_clear},
                                     {0}};
    int version = device->type == TYPE_ID3D12Device   ? 12
                  : device->type == TYPE_ID3D11Device ? 11
                                                      : 10;
    void *queue = com_as(self, version == 12   ? &later_ID3D12InfoQueue
                               : version == 11 ? &IID_ID3D11InfoQueue
                                               : &IID_ID3D10InfoQueue);
    Reader *reader = queue ? malloc(sizeof *reader) : NULL;
    if (!reader)
        return false;
    *reader = (Reader){.device = device, .version = version, .queue = queue};
    if (!add_reader(reader)) {
        free(reader);
        return true;
    }
    atomic_or32(&capture_header->options, CAPTURE_OPTION_DEBUG_LAYER);
    info_queue_read(device);
    register_callback(reader, self);
    if (!reader->has_callback)
        thunks_patch(queue, methods);
    return true;
}

bool info_queue_is_attached(const Device *device) {
    return find_reader(device) != NULL;
}
