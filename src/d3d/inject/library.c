/* What the hook DLL does when it is loaded, and when the process exits. */
#include "d3d/gpu/stalls.h"
#include "d3d/inject/entry_points.h"
#include "d3d/inject/imports.h"
#include "d3d/inject/processes.h"
#include "d3d/labels/perf.h"
#include "d3d/reports.h"
#include "os/process.h"

/* The program is made to import this, and never calls it. */
__declspec(dllexport) void gpunames_hooks(void);
void gpunames_hooks(void) {
}

BOOL WINAPI DllMain(HINSTANCE self, DWORD reason, void *is_exiting);
BOOL WINAPI DllMain(HINSTANCE self, DWORD reason, void *is_exiting) {
    static const Export *const exports[] = {entry_points, perf_exports, wait_exports,
                                            process_exports, NULL};
    Text disabled = {0};
    if (reason == DLL_PROCESS_ATTACH)
        imports_restore();
    if (reason == DLL_PROCESS_ATTACH && !os_environment("GPUNAMES_DISABLE", &disabled)) {
        /* Hooks cannot be taken back, so the DLL is pinned in memory. */
        GetModuleHandleExW(GET_MODULE_HANDLE_EX_FLAG_FROM_ADDRESS | GET_MODULE_HANDLE_EX_FLAG_PIN,
                           (const wchar_t *)(const void *)exports, &self);
        processes_start(self);
        modules_start(self, exports);
    } else if (reason == DLL_PROCESS_DETACH && is_exiting) {
        report_live_objects();
    }
    text_free(&disabled);
    return TRUE;
}
