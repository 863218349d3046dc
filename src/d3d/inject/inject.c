#include "d3d/inject/inject.h"
#include "base/say.h"
#include "os/file.h"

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

bool inject(const PROCESS_INFORMATION *process, const wchar_t *library) {
    if (!inject_has_our_bitness(process->hProcess)) {
        say("warning: process %lu is %d-bit and its parent is not, so it is not recorded; give "
            "that program to gpunames run itself",
            process->dwProcessId, sizeof(void *) == 8 ? 32 : 64);
        return false;
    }
    /* The process loads the library on its own main thread, once its imports are ready. kernel32
     * lies at the same address in every process, so this process's address of the function is valid
     * there. */
    size_t size = (wcslen(library) + 1) * sizeof *library;
    void *path =
        VirtualAllocEx(process->hProcess, NULL, size, MEM_RESERVE | MEM_COMMIT, PAGE_READWRITE);
    PAPCFUNC load = (PAPCFUNC)win32_function(L"kernel32.dll", "LoadLibraryW");
    if (path && WriteProcessMemory(process->hProcess, path, library, size, NULL) &&
        QueueUserAPC(load, process->hThread, (ULONG_PTR)path))
        return true;
    say("warning: cannot load the Direct3D hooks into process %lu: %s", process->dwProcessId,
        os_error_text());
    return false;
}
