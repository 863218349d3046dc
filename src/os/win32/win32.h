/* What Windows code shares: text between UTF-8 and UTF-16, and paths. */
#ifndef GPUNAMES_OS_WIN32_WIN32_H
#define GPUNAMES_OS_WIN32_WIN32_H

#include "os/text.h"

#include <windows.h>

/* For the caller to free; NULL when memory has run out. */
wchar_t *win32_wide(const char *text);
/* The same, and under Wine a path that starts with a slash is the host's. */
wchar_t *win32_path(const char *path);

/* Appends up to `count` units or a NUL, whichever comes first. A lone surrogate becomes U+FFFD. */
void win32_append_narrow(Text *text, const wchar_t *wide, size_t count);
/* Appends the path; under Wine as the host knows it, so that tools on both sides can open it. */
void win32_append_path(Text *text, const wchar_t *path);

/* Appends the words, quoted so that a program's C library splits them again. They end in NULL. */
void win32_append_command_line(Text *line, char *const *words);

/* Starts a program on our standard streams. From then on Ctrl-C ends it and not us. */
bool win32_start(char *const *words, DWORD flags, PROCESS_INFORMATION *process);

/* A function that only some systems have, from a library that is loaded already; or NULL. */
void (*win32_function(const wchar_t *library, const char *name))(void);

static inline const IMAGE_NT_HEADERS *win32_headers(const void *module) {
    return (const void *)((const char *)module + ((const IMAGE_DOS_HEADER *)module)->e_lfanew);
}

/* Has `changed` called, under the loader's lock, for each module that is loaded or unloaded from
 * now on. The module that calls this must never be unloaded. */
enum {
    WIN32_MODULE_LOADED = 1,
    WIN32_MODULE_UNLOADED = 2
};
typedef void CALLBACK Win32ModuleWatcher(ULONG reason, const void *module, void *context);
void win32_watch_modules(Win32ModuleWatcher *changed);

#endif
