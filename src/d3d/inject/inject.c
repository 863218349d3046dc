#include "d3d/inject/inject.h"
#include "base/say.h"
#include "d3d/inject/imports.h"
#include "os/file.h"

#include <stdlib.h>

#define STARTER_PREFIX L"gpunames-start"

#ifdef _WIN64
#define OUR_HOOKS L"gpunames-d3d64.dll"
#define OTHER_STARTER STARTER_PREFIX L"32.exe"
#else
#define OUR_HOOKS L"gpunames-d3d32.dll"
#define OTHER_STARTER STARTER_PREFIX L"64.exe"
#endif

enum {
    STARTER_PATIENCE_MS = 60000
};

bool inject_has_our_bitness(HANDLE process) {
    BOOL we_are_narrow = FALSE;
    BOOL it_is_narrow = FALSE;
    IsWow64Process(GetCurrentProcess(), &we_are_narrow);
    IsWow64Process(process, &it_is_narrow);
    return we_are_narrow == it_is_narrow;
}

bool inject_is_systems_own(HANDLE process) {
    wchar_t system[MAX_PATH];
    wchar_t image[OS_PATH_MAX];
    DWORD size = OS_PATH_MAX;
    UINT length = GetWindowsDirectoryW(system, MAX_PATH);
    return QueryFullProcessImageNameW(process, 0, image, &size) &&
           _wcsnicmp(image, system, length) == 0 && image[length] == '\\';
}

bool inject_is_starter(HANDLE process) {
    wchar_t image[OS_PATH_MAX];
    DWORD size = OS_PATH_MAX;
    const wchar_t *name =
        QueryFullProcessImageNameW(process, 0, image, &size) ? wcsrchr(image, '\\') : NULL;
    return name && _wcsnicmp(name + 1, STARTER_PREFIX, wcslen(STARTER_PREFIX)) == 0;
}

static bool find_beside(HMODULE ours, const wchar_t *name, wchar_t path[OS_PATH_MAX]) {
    DWORD length = GetModuleFileNameW(ours, path, OS_PATH_MAX);
    wchar_t *end = length && length + wcslen(name) < OS_PATH_MAX ? wcsrchr(path, '\\') : NULL;
    if (end)
        memcpy(end + 1, name, (wcslen(name) + 1) * sizeof *name);
    return end && GetFileAttributesW(path) != INVALID_FILE_ATTRIBUTES;
}

typedef union User {
    TOKEN_USER token;
    char room[sizeof(TOKEN_USER) + SECURITY_MAX_SID_SIZE];
} User;

/* Returns false if the process is in a sandbox, or that is not known. */
static bool find_unrestricted_user(HANDLE process, User *user) {
    HANDLE token;
    DWORD size;
    DWORD is_contained = 0;
    if (!OpenProcessToken(process, TOKEN_QUERY, &token))
        return false;
    GetTokenInformation(token, TokenIsAppContainer, &is_contained, sizeof is_contained, &size);
    bool is_found = !is_contained && !IsTokenRestricted(token) &&
                    GetTokenInformation(token, TokenUser, user, sizeof *user, &size);
    CloseHandle(token);
    return is_found;
}

static bool has_policy(HANDLE process, PROCESS_MITIGATION_POLICY policy) {
    DWORD flags = 0;
    return !GetProcessMitigationPolicy(process, policy, &flags, sizeof flags) || flags;
}

/* A sandbox, such as a browser's, may forbid unsigned DLLs or hide our file. Wine enforces none of
 * that, and would print a line for each question. */
static bool is_sure_to_load(HANDLE process) {
    User ours;
    User theirs;
    return win32_function(L"ntdll.dll", "wine_get_version") ||
           (!has_policy(process, ProcessSignaturePolicy) &&
            !has_policy(process, ProcessImageLoadPolicy) &&
            find_unrestricted_user(GetCurrentProcess(), &ours) &&
            find_unrestricted_user(process, &theirs) &&
            EqualSid(ours.token.User.Sid, theirs.token.User.Sid));
}

/* The process loads the library on its own main thread, once its imports are initialized, and runs
 * on if that fails. kernel32 lies at the same address in every process, so this process's address
 * of the function is valid there. */
static bool load_after_imports(const PROCESS_INFORMATION *process, const wchar_t *library) {
    size_t size = (wcslen(library) + 1) * sizeof *library;
    void *path =
        VirtualAllocEx(process->hProcess, NULL, size, MEM_RESERVE | MEM_COMMIT, PAGE_READWRITE);
    PAPCFUNC load = (PAPCFUNC)win32_function(L"kernel32.dll", "LoadLibraryW");
    return path && WriteProcessMemory(process->hProcess, path, library, size, NULL) &&
           QueueUserAPC(load, process->hThread, (ULONG_PTR)path);
}

/* Only a process of the same bitness knows the layout and the addresses of another. */
static bool inject_through(const wchar_t *starter, const PROCESS_INFORMATION *process) {
    wchar_t line[96] = {0};
    _snwprintf(line, sizeof line / sizeof *line - 1,
               STARTER_PREFIX L" " INJECT_OPTION " %lu %lu %lu", GetCurrentProcessId(),
               HandleToULong(process->hProcess), HandleToULong(process->hThread));
    STARTUPINFOW startup = {.cb = sizeof startup};
    PROCESS_INFORMATION helper;
    if (!CreateProcessW(starter, line, NULL, NULL, FALSE, DETACHED_PROCESS, NULL, NULL, &startup,
                        &helper))
        return false;
    DWORD status = 1;
    if (WaitForSingleObject(helper.hProcess, STARTER_PATIENCE_MS) == WAIT_OBJECT_0)
        GetExitCodeProcess(helper.hProcess, &status);
    else
        TerminateProcess(helper.hProcess, status);
    CloseHandle(helper.hThread);
    CloseHandle(helper.hProcess);
    return status == 0;
}

const char *inject(const PROCESS_INFORMATION *process, HMODULE ours) {
    wchar_t path[OS_PATH_MAX];
    if (!inject_has_our_bitness(process->hProcess)) {
        if (!find_beside(ours, OTHER_STARTER, path))
            return "this gpunames has no starter of its bitness";
        return inject_through(path, process) ? NULL : "the starter of its bitness failed";
    }
    if (imports_are_for_arm(process->hProcess))
        return "it is an ARM program";
    if (!find_beside(ours, OUR_HOOKS, path))
        return "their DLL is missing";
    bool is_done =
        (is_sure_to_load(process->hProcess) && imports_add_library(process->hProcess, path)) ||
        load_after_imports(process, path);
    return is_done ? NULL : os_error_text();
}

bool inject_and_warn(const PROCESS_INFORMATION *process, HMODULE ours) {
    const char *problem = inject(process, ours);
    if (problem)
        say("warning: cannot load the Direct3D hooks into process %lu: %s", process->dwProcessId,
            problem);
    return !problem;
}
