#include "d3d/inject.h"
#include "os/file.h"
#include "os/process.h"

void inject(const PROCESS_INFORMATION *process, const wchar_t *library) {
    BOOL we_are_narrow = FALSE;
    BOOL it_is_narrow = FALSE;
    IsWow64Process(GetCurrentProcess(), &we_are_narrow);
    IsWow64Process(process->hProcess, &it_is_narrow);
    if (we_are_narrow != it_is_narrow) {
        os_say("warning: process %lu is %d-bit and its parent is not, so it is not recorded; give "
               "that program to gpunames run itself",
               process->dwProcessId, it_is_narrow ? 32 : 64);
        return;
    }
    /* On its own main thread, which runs this once its imports are ready. kernel32 lies at the
     * same address in every process. */
    size_t size = (wcslen(library) + 1) * sizeof *library;
    void *path =
        VirtualAllocEx(process->hProcess, NULL, size, MEM_RESERVE | MEM_COMMIT, PAGE_READWRITE);
    PAPCFUNC load = (PAPCFUNC)win32_function(L"kernel32.dll", "LoadLibraryW");
    if (!path || !WriteProcessMemory(process->hProcess, path, library, size, NULL) ||
        !QueueUserAPC(load, process->hThread, (ULONG_PTR)path))
        os_say("warning: cannot load the Direct3D hooks into process %lu: %s", process->dwProcessId,
               os_error_text());
}
