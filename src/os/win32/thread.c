#include "os/thread.h"
#include "os/win32/win32.h"

#include <stdlib.h>
#include <string.h>

struct OsWorker {
    HANDLE thread;
    HANDLE woken;
    uint32_t stopping;
    uint32_t (*step)(void *context);
    void *context;
};

/* A module can have only one key. Fiber-local storage has destructors built in, but would run them
 * when each fiber ends, and not each thread. */
static DWORD only_key;
static void (*on_thread_end)(void *value);

static void NTAPI watch_threads(void *module, DWORD reason, void *reserved) {
    (void)module;
    (void)reserved;
    void *value = reason == DLL_THREAD_DETACH && on_thread_end ? TlsGetValue(only_key) : NULL;
    if (value) {
        TlsSetValue(only_key, NULL);
        on_thread_end(value);
    }
}

#ifdef _MSC_VER
#pragma section(".CRT$XLG", read)
#ifdef _WIN64
#pragma comment(linker, "/include:_tls_used /include:os_thread_watcher")
#else
#pragma comment(linker, "/include:__tls_used /include:_os_thread_watcher")
#endif
__declspec(allocate(".CRT$XLG"))
#else
__attribute__((section(".CRT$XLG"), used))
#endif
    const PIMAGE_TLS_CALLBACK os_thread_watcher = watch_threads;

uint32_t os_thread_id(void) {
    return GetCurrentThreadId();
}

/* Windows has had it since 10, version 1607. */
typedef HRESULT WINAPI GetDescription(HANDLE thread, wchar_t **description);
static GetDescription *get_description;

void os_thread_name(char *name, size_t size) {
    DWORD error = GetLastError();
    memset(name, 0, size);
    wchar_t *wide = NULL;
    if (get_description && SUCCEEDED(get_description(GetCurrentThread(), &wide)) && wide) {
        Text text = {0};
        win32_append_narrow(&text, wide, SIZE_MAX);
        size_t length = text.length < size ? text.length : size - 1;
        /* The name is not cut inside a character. */
        while (length && length < text.length && (text.bytes[length] & 0xc0) == 0x80)
            length--;
        memcpy(name, text_string(&text), length);
        text_free(&text);
        LocalFree(wide);
    }
    SetLastError(error);
}

bool os_other_threads_are_gone(void) {
    typedef BOOLEAN NTAPI IsExiting(void);
    static IsExiting *is_exiting;
    if (!is_exiting)
        is_exiting = (IsExiting *)win32_function(L"ntdll.dll", "RtlDllShutdownInProgress");
    return is_exiting && is_exiting();
}

bool os_thread_key_create(OsThreadKey *key, void (*thread_ended)(void *value)) {
    /* This first call looks up a function of the system. Later, the loader lock may be held by a
     * thread that waits for this one. */
    os_other_threads_are_gone();
    get_description = (GetDescription *)win32_function(L"kernelbase.dll", "GetThreadDescription");
    /* The DLL is pinned, because the recording lasts as long as the process, and the Vulkan loader
     * unloads a layer with its instance. */
    HMODULE self;
    GetModuleHandleExW(GET_MODULE_HANDLE_EX_FLAG_FROM_ADDRESS | GET_MODULE_HANDLE_EX_FLAG_PIN,
                       (const wchar_t *)(const void *)&only_key, &self);
    *key = only_key = TlsAlloc();
    if (only_key != TLS_OUT_OF_INDEXES)
        on_thread_end = thread_ended;
    return only_key != TLS_OUT_OF_INDEXES;
}

bool os_thread_key_set(OsThreadKey key, void *value) {
    return TlsSetValue(key, value);
}

void *os_thread_key_get(OsThreadKey key) {
    DWORD error = GetLastError();
    void *value = TlsGetValue(key);
    SetLastError(error);
    return value;
}

static DWORD WINAPI worker_main(void *argument) {
    OsWorker *worker = argument;
    while (!atomic_get32(&worker->stopping)) {
        uint32_t microseconds = worker->step(worker->context);
        WaitForSingleObject(worker->woken, microseconds == OS_WORKER_UNTIL_WOKEN
                                               ? INFINITE
                                               : (microseconds + 999) / 1000);
    }
    return 0;
}

OsWorker *os_worker_start(const char *name, uint32_t (*step)(void *context), void *context) {
    (void)name;
    OsWorker *worker = malloc(sizeof *worker);
    if (!worker)
        return NULL;
    *worker = (OsWorker){NULL, CreateEventW(NULL, FALSE, FALSE, NULL), false, step, context};
    worker->thread = worker->woken ? CreateThread(NULL, 0, worker_main, worker, 0, NULL) : NULL;
    if (worker->thread)
        return worker;
    if (worker->woken)
        CloseHandle(worker->woken);
    free(worker);
    return NULL;
}

void os_worker_wake(OsWorker *worker) {
    SetEvent(worker->woken);
}

void os_worker_stop(OsWorker *worker) {
    atomic_set32(&worker->stopping, true);
    os_worker_wake(worker);
    WaitForSingleObject(worker->thread, INFINITE);
    CloseHandle(worker->thread);
    CloseHandle(worker->woken);
    free(worker);
}
