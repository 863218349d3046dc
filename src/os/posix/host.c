#include "os/host.h"
#include "os/process.h"

#include <dirent.h>
#include <dlfcn.h>
#include <stdlib.h>
#include <string.h>
#include <sys/stat.h>
#include <unistd.h>

char **os_host_start(char **arguments) {
    return arguments;
}

bool os_folder_list(const char *path, void (*visit)(const char *name, void *context),
                    void *context) {
    DIR *folder = opendir(path);
    if (!folder)
        return false;
    for (const struct dirent *entry; (entry = readdir(folder));)
        if (strcmp(entry->d_name, ".") != 0 && strcmp(entry->d_name, "..") != 0)
            visit(entry->d_name, context);
    closedir(folder);
    return true;
}

bool os_folder_remove(const char *path) {
    return rmdir(path) == 0;
}

bool os_folder_make_new(const char *path) {
    return mkdir(path, 0700) == 0;
}

bool os_path_absolute(const char *path, Text *absolute) {
    char *resolved = realpath(path, NULL);
    if (!resolved)
        return false;
    text_append_string(absolute, resolved);
    free(resolved);
    return !absolute->failed;
}

bool os_executable_folder(Text *path) {
    if (!os_path_absolute("/proc/self/exe", path))
        return false;
    path->length = (size_t)(strrchr(path->bytes, '/') - path->bytes);
    path->bytes[path->length] = '\0';
    return true;
}

bool os_program_find(const char *name, Text *path) {
    const char *folders = strchr(name, '/') ? NULL : getenv("PATH");
    if (!folders) {
        text_append_string(path, name);
        return os_path_kind(name) == OS_PATH_FILE;
    }
    Text candidate = {0};
    bool found = false;
    while (!found && os_list_take(&folders, OS_PATH_LIST_SEPARATOR, &candidate)) {
        text_printf(&candidate, "%s%s", candidate.length ? "/" : "", name);
        found = os_path_kind(text_string(&candidate)) == OS_PATH_FILE &&
                access(candidate.bytes, X_OK) == 0;
    }
    if (found)
        text_append_string(path, candidate.bytes);
    text_free(&candidate);
    return found;
}

void os_temporary_folder(Text *path) {
    if (!os_environment("TMPDIR", path))
        text_append_string(path, "/tmp");
}

void os_environment_set(const char *name, const char *value) {
    if (value)
        setenv(name, value, 1);
    else
        unsetenv(name);
}

bool os_is_terminal(FILE *stream) {
    return isatty(fileno(stream));
}

OsFunction os_library_function(const char *library, const char *name, Text *problem) {
    void *handle = dlopen(library, RTLD_NOW);
    void *symbol = handle ? dlsym(handle, name) : NULL;
    if (!symbol) {
        const char *reason = dlerror();
        text_append_string(problem, reason ? reason : "not found");
    }
    OsFunction function;
    memcpy(&function, &symbol, sizeof function);
    return function;
}
