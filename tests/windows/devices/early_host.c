/* The program that imports early.c. `early_host through STARTER` starts itself suspended, and has
 * the starter load the hooks, as a parent of the other bitness does. */
#include <stdio.h>
#include <string.h>
#include <windows.h>

int early_run(void);

static DWORD finish(const PROCESS_INFORMATION *process) {
    DWORD status = 1;
    ResumeThread(process->hThread);
    WaitForSingleObject(process->hProcess, INFINITE);
    GetExitCodeProcess(process->hProcess, &status);
    return status;
}

static BOOL start(const char *program, char *line, PROCESS_INFORMATION *process) {
    return CreateProcessA(program, line, NULL, NULL, FALSE, CREATE_SUSPENDED, NULL, NULL,
                          &(STARTUPINFOA){.cb = sizeof(STARTUPINFOA)}, process);
}

static int start_through(const char *starter) {
    char self[MAX_PATH];
    char line[96] = "early_host device";
    PROCESS_INFORMATION child;
    PROCESS_INFORMATION helper;
    if (!GetModuleFileNameA(NULL, self, sizeof self) || !start(self, line, &child))
        return 1;
    snprintf(line, sizeof line, "starter --inject %lu %lu %lu", GetCurrentProcessId(),
             HandleToULong(child.hProcess), HandleToULong(child.hThread));
    BOOL has_failed = !start(starter, line, &helper) || finish(&helper);
    return finish(&child) || has_failed;
}

int main(int count, char **words) {
    if (count == 3 && strcmp(words[1], "through") == 0)
        return start_through(words[2]);
    const char *base = (const char *)GetModuleHandleA(NULL);
    const IMAGE_NT_HEADERS *headers =
        (const void *)(base + ((const IMAGE_DOS_HEADER *)base)->e_lfanew);
    printf("imports at %lx\n",
           headers->OptionalHeader.DataDirectory[IMAGE_DIRECTORY_ENTRY_IMPORT].VirtualAddress);
    return early_run();
}
