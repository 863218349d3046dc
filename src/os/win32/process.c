#include "os/process.h"
#include "os/file.h"
#include "os/win32/win32.h"

#include <stdlib.h>

uint32_t os_process_id(void) {
    return GetCurrentProcessId();
}

uint32_t os_process_namespace(void) {
    return 0;
}

void os_process_describe(Text *program, Text *command_line) {
    wchar_t wide[OS_PATH_MAX];
    Text path = {0};
    win32_append_narrow(&path, wide, GetModuleFileNameW(NULL, wide, OS_PATH_MAX));
    text_append_string(program, path_base_name(text_string(&path)));
    win32_append_narrow(command_line, GetCommandLineW(), SIZE_MAX);
    text_free(&path);
}

bool os_environment(const char *name, Text *value) {
    wchar_t *wide_name = win32_wide(name);
    DWORD count = wide_name ? GetEnvironmentVariableW(wide_name, NULL, 0) : 0;
    wchar_t *wide = count > 1 ? malloc(count * sizeof *wide) : NULL;
    bool found = wide && GetEnvironmentVariableW(wide_name, wide, count) < count;
    if (found)
        win32_append_narrow(value, wide, count);
    free(wide);
    free(wide_name);
    return found && !value->failed;
}

/* A program with a window often has no standard error, so the debugger gets it too. */
void os_write_error(const char *bytes, size_t size) {
    HANDLE stream = GetStdHandle(STD_ERROR_HANDLE);
    Text line = {0};
    text_append(&line, bytes, size);
    wchar_t *wide = win32_wide(text_string(&line));
    DWORD written;
    if (!wide || !GetConsoleMode(stream, &written) ||
        !WriteConsoleW(stream, wide, (DWORD)wcslen(wide), &written, NULL))
        WriteFile(stream, bytes, (DWORD)size, &written, NULL);
    if (wide)
        OutputDebugStringW(wide);
    free(wide);
    text_free(&line);
}

bool os_memory_read(const void *address, void *out, size_t size) {
    return ReadProcessMemory(GetCurrentProcess(), address, out, size, NULL);
}

void os_on_fork_child(void (*forked)(void)) {
    (void)forked;
}
