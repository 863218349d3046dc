#include "symbols/symbol_server.h"

static ServerListener *tell;

void symbol_server_use(ServerListener *listener) {
    tell = listener;
}

#ifdef _WIN32
const char *symbol_server_check(void) {
    return "only gpunames for Linux can ask a debuginfod server";
}

const char *symbol_server_fetch(Bytes build_id, const char *name, Arena *arena) {
    (void)build_id;
    (void)name;
    (void)arena;
    return NULL;
}
#else
#include "base/activity.h"
#include "base/late_library.h"
#include "os/process.h"

#include <errno.h>
#include <unistd.h>

/* Declared here, so that a build needs no header of the library's. */
typedef struct Client Client;
Client *debuginfod_begin(void);
void debuginfod_end(Client *client);
void debuginfod_set_progressfn(Client *client, int (*progress)(Client *, long, long));
int debuginfod_find_debuginfo(Client *client, const unsigned char *id, int size, char **path);

/* clang-format off */
#define FUNCTIONS(X) \
    X(debuginfod_begin) X(debuginfod_end) X(debuginfod_find_debuginfo) X(debuginfod_set_progressfn)
/* clang-format on */
LATE_LIBRARY(library, "libdebuginfod.so.1", FUNCTIONS)

const char *symbol_server_check(void) {
    Text urls = {0};
    bool has_server = os_environment("DEBUGINFOD_URLS", &urls);
    text_free(&urls);
    if (!has_server)
        return "DEBUGINFOD_URLS names no server";
    return library_open() ? NULL : "libdebuginfod is not installed (Debian: libdebuginfod1)";
}

static int show_progress(Client *client, long done, long total) {
    (void)client;
    activity_report("bytes of symbols fetched", total > 0 && done > 0 ? (uint64_t)done : 0);
    return 0;
}

const char *symbol_server_fetch(Bytes build_id, const char *name, Arena *arena) {
    Client *client = tell && build_id.size && library_open() ? library.debuginfod_begin() : NULL;
    if (!client)
        return NULL;
    library.debuginfod_set_progressfn(client, show_progress);
    tell(arena_printf(arena, "asking the symbol server for %s", name));
    char *cached = NULL;
    int result = library.debuginfod_find_debuginfo(client, (const unsigned char *)build_id.data,
                                                   (int)build_id.size, &cached);
    library.debuginfod_end(client);
    if (result >= 0)
        close(result);
    else if (result != -ENOENT)
        tell(arena_printf(arena, "warning: the symbol server gave nothing for %s (%s)", name,
                          strerror(-result)));
    const char *path = result >= 0 ? arena_string(arena, cached) : NULL;
    free(cached);
    return path;
}
#endif
