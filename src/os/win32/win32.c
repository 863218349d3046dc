#include "os/win32/win32.h"

#include <stdlib.h>

void (*win32_function(const wchar_t *library, const char *name))(void) {
    HMODULE module = GetModuleHandleW(library);
    return module ? (void (*)(void))GetProcAddress(module, name) : NULL;
}

wchar_t *win32_wide(const char *text) {
    int count = MultiByteToWideChar(CP_UTF8, 0, text, -1, NULL, 0);
    wchar_t *wide = count > 0 ? malloc((size_t)count * sizeof *wide) : NULL;
    if (wide)
        MultiByteToWideChar(CP_UTF8, 0, text, -1, wide, count);
    else
        SetLastError(ERROR_NOT_ENOUGH_MEMORY);
    return wide;
}

wchar_t *win32_path(const char *path) {
    typedef wchar_t *__cdecl FromHost(const char *);
    FromHost *from_host =
        path[0] == '/' ? (FromHost *)win32_function(L"kernel32.dll", "wine_get_dos_file_name")
                       : NULL;
    wchar_t *converted = from_host ? from_host(path) : NULL;
    if (!converted)
        return win32_wide(path);
    wchar_t *copy = _wcsdup(converted);
    HeapFree(GetProcessHeap(), 0, converted);
    return copy;
}

void win32_append_narrow(Text *text, const wchar_t *wide, size_t count) {
    for (size_t i = 0; i < count && wide[i]; i++) {
        uint32_t c = wide[i];
        if (c >= 0xd800 && i + 1 < count)
            i += utf16_join(&c, wide[i + 1]);
        text_append_code_point(text, c >= 0xd800 && c < 0xe000 ? 0xfffd : c);
    }
}

void win32_append_path(Text *text, const wchar_t *path) {
    typedef char *__cdecl ToHost(const wchar_t *);
    ToHost *to_host = (ToHost *)win32_function(L"kernel32.dll", "wine_get_unix_file_name");
    char *converted = to_host ? to_host(path) : NULL;
    if (!converted) {
        win32_append_narrow(text, path, SIZE_MAX);
        return;
    }
    /* Wine's drive Z: is the Unix root. A path to it through Wine's prefix folder stops working
     * when that folder is removed, so the prefix is cut off. */
    const char *root = strstr(converted, "/dosdevices/z:/");
    text_append_string(text, root ? root + strlen("/dosdevices/z:") : converted);
    HeapFree(GetProcessHeap(), 0, converted);
}

static void append_backslashes(Text *line, size_t count) {
    while (count-- > 0)
        text_append(line, "\\", 1);
}

void win32_append_command_line(Text *line, char *const *words) {
    for (; *words; words++) {
        const char *word = *words;
        text_append_string(line, line->length ? " " : "");
        if (*word && !strpbrk(word, " \t\n\v\"")) {
            text_append_string(line, word);
            continue;
        }
        text_append_string(line, "\"");
        /* Backslashes are special only before a quote. */
        for (;; word++) {
            size_t backslashes = strspn(word, "\\");
            word += backslashes;
            append_backslashes(line, *word == '"' ? 2 * backslashes + 1
                                     : *word      ? backslashes
                                                  : 2 * backslashes);
            if (!*word)
                break;
            text_append(line, word, 1);
        }
        text_append_string(line, "\"");
    }
}

void win32_watch_modules(Win32ModuleWatcher *changed) {
    typedef LONG NTAPI Register(ULONG, Win32ModuleWatcher *, void *, void **);
    Register *subscribe = (Register *)win32_function(L"ntdll.dll", "LdrRegisterDllNotification");
    void *cookie;
    if (subscribe)
        subscribe(0, changed, NULL, &cookie);
}
