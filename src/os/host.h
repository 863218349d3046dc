/* What the command-line tool needs of the system, beyond what runs inside other programs. */
#ifndef GPUNAMES_OS_HOST_H
#define GPUNAMES_OS_HOST_H

#include "os/file.h"
#include "os/text.h"

#ifdef _WIN32
#define OS_PATH_LIST_SEPARATOR ";"
#else
#define OS_PATH_LIST_SEPARATOR ":"
#endif

/* Takes the first item, which may be empty, off a list such as PATH; false at the list's end. */
static inline bool os_list_take(const char **list, const char *separator, Text *item) {
    if (!**list)
        return false;
    size_t length = strcspn(*list, separator);
    text_clear(item);
    text_append(item, *list, length);
    *list += length + ((*list)[length] != '\0');
    return true;
}

/* Call it first. Returns the arguments as UTF-8, and has the standard streams take that. */
char **os_host_start(char **arguments);

/* Calls `visit` with the name of each entry, in no order. */
bool os_folder_list(const char *path, void (*visit)(const char *name, void *context),
                    void *context);
/* Only an empty one. */
bool os_folder_remove(const char *path);
/* Fails if it exists. */
bool os_folder_make_new(const char *path);

/* These append a path. */
bool os_path_absolute(const char *path, Text *absolute);
bool os_executable_folder(Text *path);
/* The file that running `name` would start. */
bool os_program_find(const char *name, Text *path);
void os_temporary_folder(Text *path);

/* A NULL value unsets it. */
void os_environment_set(const char *name, const char *value);
bool os_is_terminal(FILE *stream);

/* The library stays loaded. On failure, `problem` gets the reason. */
typedef void (*OsFunction)(void);
OsFunction os_library_function(const char *library, const char *name, Text *problem);

/* Hands a URL or a file to the user's browser, and does not wait for it. */
bool os_browser_open(const char *address);

#endif
