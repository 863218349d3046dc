/* What the CLI needs of the system, beyond what runs inside other programs. Results are appended to
 * a Text that the caller owns. Only the main thread may call os_host_start() and
 * os_environment_set(), which change the whole process. */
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

/* Call this first in main(). It returns the arguments as UTF-8, and makes the standard streams
 * accept UTF-8. */
char **os_host_start(char **arguments);

/* Calls `visit` with the name of each entry, in no order. */
bool os_folder_list(const char *path, void (*visit)(const char *name, void *context),
                    void *context);
/* Removes a folder only if it is empty. */
bool os_folder_remove(const char *path);
/* Makes a folder, and fails if the path exists. */
bool os_folder_make_new(const char *path);

/* Each of these appends a path to its Text. */
bool os_path_absolute(const char *path, Text *absolute);
bool os_executable_folder(Text *path);
/* Finds the file that running `name` would start. */
bool os_program_find(const char *name, Text *path);
void os_temporary_folder(Text *path);

/* Sets a variable, or unsets it if the value is NULL. */
void os_environment_set(const char *name, const char *value);
bool os_is_terminal(FILE *stream);

/* Loads a library for good, and returns one of its functions. On failure it returns NULL, and
 * `problem` gets the reason. */
typedef void (*OsFunction)(void);
OsFunction os_library_function(const char *library, const char *name, Text *problem);

/* Hands a URL or a file to the user's browser, and does not wait for it. */
bool os_browser_open(const char *address);

#endif
