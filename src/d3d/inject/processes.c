#include "d3d/inject/processes.h"
#include "d3d/gpu/gpu.h"
#include "d3d/inject/inject.h"
#include "d3d/messages/info_queue.h"
#include "d3d/recording.h"
#include "os/process.h"

#include <stdlib.h>

#define SETTING_PREFIX L"GPUNAMES_"

static HMODULE own_module;
/* The variables of gpunames as they were at the start, laid out like an environment block. */
static Text settings;

/* A child may be given an environment without our settings, and would then record elsewhere. So
 * they also go through shared memory, which is named after the child. */
typedef struct SectionName {
    wchar_t text[48];
} SectionName;

static SectionName section_name(DWORD pid) {
    SectionName name = {.text = L"gpunames-settings-"};
    _ultow(pid, name.text + wcslen(name.text), 10);
    return name;
}

static void send_settings(const PROCESS_INFORMATION *process) {
    /* The zeros after them end the block. */
    HANDLE section = CreateFileMappingW(INVALID_HANDLE_VALUE, NULL, PAGE_READWRITE, 0,
                                        (DWORD)(settings.length + sizeof(wchar_t)),
                                        section_name(process->dwProcessId).text);
    if (!section)
        return;
    void *view = GetLastError() == ERROR_ALREADY_EXISTS
                     ? NULL
                     : MapViewOfFile(section, FILE_MAP_WRITE, 0, 0, 0);
    HANDLE kept_by_child;
    if (view) {
        memcpy(view, text_string(&settings), settings.length);
        UnmapViewOfFile(view);
        DuplicateHandle(GetCurrentProcess(), section, process->hProcess, &kept_by_child,
                        FILE_MAP_READ, FALSE, 0);
    }
    CloseHandle(section);
}

static bool is_setting(const wchar_t *variable) {
    return _wcsnicmp(variable, SETTING_PREFIX, wcslen(SETTING_PREFIX)) == 0;
}

static void receive_settings(void) {
    HANDLE section =
        OpenFileMappingW(FILE_MAP_READ, FALSE, section_name(GetCurrentProcessId()).text);
    if (!section)
        return;
    const wchar_t *block = MapViewOfFile(section, FILE_MAP_READ, 0, 0, 0);
    for (const wchar_t *at = block; at && is_setting(at); at += wcslen(at) + 1) {
        wchar_t *name = _wcsdup(at);
        wchar_t *equals = name ? wcschr(name, '=') : NULL;
        if (equals)
            *equals = '\0';
        if (equals && !GetEnvironmentVariableW(name, NULL, 0))
            SetEnvironmentVariableW(name, equals + 1);
        free(name);
    }
    if (block)
        UnmapViewOfFile(block);
    CloseHandle(section);
}

void processes_start(HMODULE self) {
    own_module = self;
    if (!GetEnvironmentVariableW(SETTING_PREFIX "OUTPUT", NULL, 0))
        receive_settings();
    wchar_t *block = GetEnvironmentStringsW();
    for (const wchar_t *at = block; at && *at; at += wcslen(at) + 1)
        if (is_setting(at))
            text_append(&settings, at, (wcslen(at) + 1) * sizeof *at);
    if (block)
        FreeEnvironmentStringsW(block);
}

/* The child may make a device that nobody records, and the capture must say so. */
static void follow(const PROCESS_INFORMATION *process) {
    if (inject_is_starter(process->hProcess))
        return;
    send_settings(process);
    /* A 32-bit program starts the system's 64-bit helpers without knowing it. */
    if (!inject_has_our_bitness(process->hProcess) && inject_is_systems_own(process->hProcess))
        inject(process, own_module);
    else if (!inject_and_warn(process, own_module) && recording_start())
        thunks_note_unhooked();
}

/* CreateProcess, CreateProcessAsUser, ShellExecute and WinExec all end here, however the program
 * found them. They create the thread suspended, and resume it later. */
static uintptr_t on_create_process(const Call *call) {
    uintptr_t result = call_original(call);
    if ((LONG)result < 0)
        return result;
    DWORD error = GetLastError();
    HANDLE process = *(HANDLE *)call_pointer(call, 0);
    HANDLE thread = *(HANDLE *)call_pointer(call, 1);
    /* Wine gives no handle for a process that runs a Unix program. */
    if (process)
        follow(&(PROCESS_INFORMATION){
            .hProcess = process, .hThread = thread, .dwProcessId = GetProcessId(process)});
    SetLastError(error);
    return result;
}

/* These functions have a service create the process. The method's `detail` is the index of the
 * argument that has the creation flags. */
static uintptr_t on_create_by_service(const Call *call) {
    uintptr_t words[THUNK_MAX_WORDS];
    memcpy(words, call->words, call->method->words * sizeof *words);
    words[call->method->detail] |= CREATE_SUSPENDED;
    uintptr_t result =
        call_original(&(Call){.method = call->method, .original = call->original, .words = words});
    if (!(BOOL)result)
        return result;
    DWORD error = GetLastError();
    const PROCESS_INFORMATION *process = call_pointer(call, call->method->words - 1U);
    follow(process);
    if (!(call->words[call->method->detail] & CREATE_SUSPENDED))
        ResumeThread(process->hThread);
    SetLastError(error);
    return result;
}

/* By the time the hook DLL is shut down, Direct3D and its debug layer have been. */
static uintptr_t on_exit_process(const Call *call) {
    info_queues_read_all();
    gpu_before_exit();
    return call_original(call);
}

const Export process_exports[] = {
    {L"ntdll.dll", "RtlExitUserProcess", {0, 1, on_exit_process}},
    {L"ntdll.dll", "NtCreateUserProcess", {0, 11, on_create_process}},
    {L"advapi32.dll", "CreateProcessWithLogonW", {0, 11, on_create_by_service, 6}},
    {L"advapi32.dll", "CreateProcessWithTokenW", {0, 9, on_create_by_service, 4}},
    {NULL},
};
