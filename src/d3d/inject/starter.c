/* gpunames-start PROGRAM [ARG...] runs a program with the hook DLL that lies beside this file.
 * `gpunames run` uses the one of the program's architecture, on Windows and through Wine.
 * gpunames-startw is the same without a console. */
#include "base/say.h"
#include "d3d/inject/inject.h"
#include "os/host.h"

#include <stdlib.h>

enum {
    EXIT_CANNOT_START = 126,
    EXIT_NOT_FOUND = 127,
    STRAGGLER_MS = 2000,
    POLL_MS = 50,
    MAX_LISTED = 64
};

static void set_job_limits(HANDLE job, DWORD limits) {
    JOBOBJECT_EXTENDED_LIMIT_INFORMATION information = {.BasicLimitInformation.LimitFlags =
                                                            limits | JOB_OBJECT_LIMIT_BREAKAWAY_OK};
    SetInformationJobObject(job, JobObjectExtendedLimitInformation, &information,
                            sizeof information);
}

static bool is_straggler(DWORD pid) {
    HANDLE process = OpenProcess(PROCESS_QUERY_LIMITED_INFORMATION | SYNCHRONIZE, FALSE, pid);
    if (!process)
        return false;
    bool is_running = WaitForSingleObject(process, 0) == WAIT_TIMEOUT;
    bool is_programs_own = is_running && !inject_is_systems_own(process);
    CloseHandle(process);
    return is_programs_own;
}

static bool has_stragglers(HANDLE job) {
    struct {
        JOBOBJECT_BASIC_PROCESS_ID_LIST list;
        ULONG_PTR room[MAX_LISTED];
    } listed = {0};
    QueryInformationJobObject(job, JobObjectBasicProcessIdList, &listed, sizeof listed, NULL);
    const ULONG_PTR *pids =
        (const void *)((const char *)&listed +
                       offsetof(JOBOBJECT_BASIC_PROCESS_ID_LIST, ProcessIdList));
    for (DWORD i = 0; i < listed.list.NumberOfProcessIdsInList; i++)
        if (is_straggler((DWORD)pids[i]))
            return true;
    return false;
}

static bool take_handle(HANDLE owner, const char *number, HANDLE *handle) {
    return DuplicateHandle(owner, ULongToHandle(strtoul(number, NULL, 10)), GetCurrentProcess(),
                           handle, 0, FALSE, DUPLICATE_SAME_ACCESS);
}

/* The handles end with this process. */
static bool inject_for_another(char **numbers) {
    HANDLE owner = OpenProcess(PROCESS_DUP_HANDLE, FALSE, strtoul(numbers[0], NULL, 10));
    PROCESS_INFORMATION process = {0};
    return owner && take_handle(owner, numbers[1], &process.hProcess) &&
           take_handle(owner, numbers[2], &process.hThread) &&
           inject_has_our_bitness(process.hProcess) && !inject(&process, NULL);
}

int main(int count, char **words) {
    words = os_host_start(words);
    if (count < 2) {
        say("usage: gpunames-start PROGRAM [ARG...]; gpunames run does that for you");
        return 2;
    }
    if (count == 5 && strcmp(words[1], INJECT_OPTION) == 0)
        return inject_for_another(words + 2) ? 0 : 1;
    static Text program;
    bool is_found = os_program_find(words[1], &program);
    const char *given = words[1];
    words[1] = is_found ? program.bytes : words[1];
    PROCESS_INFORMATION process;
    if (!win32_start(words + 1, CREATE_SUSPENDED, &process)) {
        say("cannot run %s: %s", given, os_error_text());
        return is_found ? EXIT_CANNOT_START : EXIT_NOT_FOUND;
    }
    /* The program is put in a job that ends with this process, since whoever ends the starter means
     * to end the program. */
    HANDLE job = CreateJobObjectW(NULL, NULL);
    set_job_limits(job, JOB_OBJECT_LIMIT_KILL_ON_JOB_CLOSE);
    AssignProcessToJobObject(job, process.hProcess);
    inject_and_warn(&process, NULL);
    ResumeThread(process.hThread);

    DWORD status = 1;
    WaitForSingleObject(process.hProcess, INFINITE);
    GetExitCodeProcess(process.hProcess, &status);
    set_job_limits(job, 0);
    /* A launcher's children get time to start recording; `run` then waits for those that do. */
    for (int waited = 0; waited < STRAGGLER_MS && has_stragglers(job); waited += POLL_MS)
        Sleep(POLL_MS);
    return (int)status;
}
