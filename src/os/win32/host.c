#include "os/host.h"
#include "os/win32/win32.h"

#include <fcntl.h>
#include <io.h>
#include <shellapi.h>
#include <stdlib.h>

static UINT code_page_before;

static void restore_console(void) {
    SetConsoleOutputCP(code_page_before);
}

char **os_host_start(char **arguments) {
    _setmode(_fileno(stdout), _O_BINARY);
    _setmode(_fileno(stderr), _O_BINARY);
    code_page_before = GetConsoleOutputCP();
    if (code_page_before && SetConsoleOutputCP(CP_UTF8))
        atexit(restore_console);
    int count;
    wchar_t **wide = CommandLineToArgvW(GetCommandLineW(), &count);
    static char **narrow;
    narrow = wide ? calloc((size_t)count + 1, sizeof *narrow) : NULL;
    for (int i = 0; narrow && i < count; i++) {
        Text text = {0};
        text_reserve(&text, 0);
        win32_append_narrow(&text, wide[i], SIZE_MAX);
        narrow[i] = text.bytes;
    }
    LocalFree(wide);
    return narrow ? narrow : arguments;
}

bool os_folder_list(const char *path, void (*visit)(const char *name, void *context),
                    void *context) {
    wchar_t *folder = win32_path(path);
    wchar_t pattern[OS_PATH_MAX] = {0};
    if (folder)
        _snwprintf(pattern, OS_PATH_MAX - 1, L"%ls\\*", folder);
    free(folder);
    WIN32_FIND_DATAW entry;
    HANDLE search = FindFirstFileW(pattern, &entry);
    if (search == INVALID_HANDLE_VALUE)
        return false;
    Text name = {0};
    do {
        text_clear(&name);
        win32_append_narrow(&name, entry.cFileName, MAX_PATH);
        if (strcmp(text_string(&name), ".") != 0 && strcmp(text_string(&name), "..") != 0)
            visit(text_string(&name), context);
    } while (FindNextFileW(search, &entry));
    text_free(&name);
    FindClose(search);
    return true;
}

static bool change_folder(const char *path, bool makes) {
    wchar_t *wide = win32_path(path);
    bool changed = wide && (makes ? CreateDirectoryW(wide, NULL) : RemoveDirectoryW(wide));
    DWORD error = GetLastError();
    free(wide);
    SetLastError(error);
    return changed;
}

bool os_folder_remove(const char *path) {
    return change_folder(path, false);
}

bool os_folder_make_new(const char *path) {
    return change_folder(path, true);
}

static bool append_result(Text *path, const wchar_t *found, DWORD count) {
    if (count > 0 && count < OS_PATH_MAX)
        win32_append_narrow(path, found, count);
    return count > 0 && count < OS_PATH_MAX;
}

bool os_path_absolute(const char *path, Text *absolute) {
    wchar_t *wide = os_path_kind(path) == OS_PATH_MISSING ? NULL : win32_path(path);
    wchar_t full[OS_PATH_MAX];
    DWORD count = wide ? GetFullPathNameW(wide, OS_PATH_MAX, full, NULL) : 0;
    free(wide);
    return append_result(absolute, full, count);
}

bool os_executable_folder(Text *path) {
    wchar_t full[OS_PATH_MAX];
    DWORD count = GetModuleFileNameW(NULL, full, OS_PATH_MAX);
    while (count > 0 && full[--count] != '\\')
        continue;
    return append_result(path, full, count);
}

bool os_program_find(const char *name, Text *path) {
    wchar_t *wide = win32_path(name);
    wchar_t full[OS_PATH_MAX];
    DWORD count = wide ? SearchPathW(NULL, wide, L".exe", OS_PATH_MAX, full, NULL) : 0;
    free(wide);
    return append_result(path, full, count);
}

void os_temporary_folder(Text *path) {
    wchar_t full[OS_PATH_MAX];
    if (!append_result(path, full, GetTempPathW(OS_PATH_MAX, full) - 1))
        text_append_string(path, ".");
}

void os_environment_set(const char *name, const char *value) {
    wchar_t *wide_name = win32_wide(name);
    wchar_t *wide_value = win32_wide(value ? value : "");
    if (wide_name && wide_value)
        _wputenv_s(wide_name, wide_value);
    free(wide_name);
    free(wide_value);
}

/* Only a console that takes escape codes counts. */
bool os_is_terminal(FILE *stream) {
    HANDLE handle = (HANDLE)_get_osfhandle(_fileno(stream));
    DWORD mode;
    return GetConsoleMode(handle, &mode) &&
           SetConsoleMode(handle, mode | ENABLE_VIRTUAL_TERMINAL_PROCESSING);
}

OsFunction os_library_function(const char *library, const char *name, Text *problem) {
    HMODULE module = LoadLibraryA(library);
    FARPROC function = module ? GetProcAddress(module, name) : NULL;
    if (!function)
        text_printf(problem, "%s: %s", library, os_error_text());
    return (OsFunction)function;
}
