#include "os/child.h"
#include "os/win32/win32.h"

#include <stdlib.h>

static LONG interruptions;

/* The console sends the event to the child too, so it need not be passed on. */
static BOOL WINAPI note_interruption(DWORD event) {
    InterlockedIncrement(&interruptions);
    return event == CTRL_C_EVENT || event == CTRL_BREAK_EVENT;
}

bool win32_start(char *const *words, DWORD flags, PROCESS_INFORMATION *process) {
    Text line = {0};
    win32_append_command_line(&line, words);
    wchar_t *wide = line.failed ? NULL : win32_wide(text_string(&line));
    STARTUPINFOW startup = {sizeof startup, .dwFlags = STARTF_USESTDHANDLES,
                            .hStdInput = GetStdHandle(STD_INPUT_HANDLE),
                            .hStdOutput = GetStdHandle(STD_OUTPUT_HANDLE),
                            .hStdError = GetStdHandle(STD_ERROR_HANDLE)};
    SetConsoleCtrlHandler(note_interruption, TRUE);
    bool started =
        wide && CreateProcessW(NULL, wide, NULL, NULL, TRUE, flags, NULL, NULL, &startup, process);
    DWORD error = GetLastError();
    free(wide);
    text_free(&line);
    SetLastError(error);
    return started;
}

OsStart os_child_start(OsChild *child, char *const *arguments) {
    PROCESS_INFORMATION process;
    if (!win32_start(arguments, 0, &process))
        return GetLastError() == ERROR_FILE_NOT_FOUND || GetLastError() == ERROR_PATH_NOT_FOUND
                   ? OS_START_NOT_FOUND
                   : OS_START_FAILED;
    CloseHandle(process.hThread);
    /* Windows keeps no tree of processes, so the child may always have descendants. */
    *child = (OsChild){
        .pid = process.dwProcessId, .handle = (intptr_t)process.hProcess, .has_descendants = true};
    return OS_STARTED;
}

void os_child_wait(OsChild *child, uint32_t milliseconds) {
    DWORD status;
    if (child->has_ended) {
        Sleep(milliseconds);
    } else if (WaitForSingleObject((HANDLE)child->handle, milliseconds) == WAIT_OBJECT_0 &&
               GetExitCodeProcess((HANDLE)child->handle, &status)) {
        child->has_ended = true;
        child->status = status;
    }
    child->was_interrupted = InterlockedCompareExchange(&interruptions, 0, 0) > 0;
}

void os_child_finish(OsChild *child) {
    CloseHandle((HANDLE)child->handle);
    SetConsoleCtrlHandler(note_interruption, FALSE);
}

const char *os_signal_text(int signal) {
    (void)signal;
    return "a POSIX signal";
}
