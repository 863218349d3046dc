/* Helpers that the Windows code shares: conversion between UTF-8 and UTF-16, paths, processes and
 * modules. The caller owns what they return. Any thread may call them. */
#ifndef GPUNAMES_OS_WIN32_WIN32_H
#define GPUNAMES_OS_WIN32_WIN32_H

#include "os/text.h"

#include <windows.h>

/* Converts UTF-8 to UTF-16, for the caller to free. Returns NULL when memory has run out. */
wchar_t *win32_wide(const char *text);
/* Does the same for a path. Under Wine, a path that starts with a slash is taken as a Unix path. */
wchar_t *win32_path(const char *path);

/* Appends UTF-16 as UTF-8, up to a NUL or `count` units, whichever comes first. A lone surrogate
 * becomes U+FFFD. */
void win32_append_narrow(Text *text, const wchar_t *wide, size_t count);
/* Appends the path. Under Wine it appends the Unix path, which tools inside and outside Wine can
 * open. */
void win32_append_path(Text *text, const wchar_t *path);

/* Appends the words, quoted so that a program's C library splits them again. `words` ends in
 * NULL. */
void win32_append_command_line(Text *line, char *const *words);

/* Starts a program with this process's standard streams. From then on, Ctrl-C ends that program and
 * not this process. */
bool win32_start(char *const *words, DWORD flags, PROCESS_INFORMATION *process);

/* Looks up a function that only some systems have, in a library that is loaded already. Returns
 * NULL if it is missing. */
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
