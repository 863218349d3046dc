#include "symbols/module_places.h"
#include "os/host.h"

typedef struct Listing {
    const char *folder;
    const char *name;
    Arena *arena;
    PathList *paths;
} Listing;

const char *path_folder(Arena *arena, const char *path) {
    size_t length = (size_t)(path_base_name(path) - path);
    return length ? arena_copy(arena, path, length) : "./";
}

static void add_if_file(PathList *paths, const char *path) {
    if (os_path_kind(path) == OS_PATH_FILE)
        *LIST_PUSH(*paths) = path;
}

/* A capture's own files are named after the program too, and there may be thousands. */
static void consider_entry(const char *entry, void *context) {
    const Listing *listing = context;
    size_t stem = strcspn(listing->name, ".");
    if (stem && strncmp(entry, listing->name, stem) == 0 && strcmp(entry, listing->name) != 0 &&
        !strstr(entry, ".gpunames"))
        add_if_file(listing->paths, arena_printf(listing->arena, "%s%s", listing->folder, entry));
}

void module_list_copies(const WantedModule *module, Arena *arena, PathList *paths) {
    const char *const folders[] = {module->capture_folder, "./"};
    const char *name = path_base_name(module->path);
    add_if_file(paths, module->path);
    for (size_t i = 0; i < sizeof folders / sizeof *folders; i++) {
        add_if_file(paths, arena_printf(arena, "%s%s", folders[i], name));
        os_folder_list(
            folders[i], consider_entry,
            &(Listing){.folder = folders[i], .name = name, .arena = arena, .paths = paths});
    }
}

const char *module_explain_absence(const WantedModule *module) {
    OsFile file;
    if (os_file_open(&file, module->path, false)) {
        os_file_close(&file);
        return module->build_id.size
                   ? MODULE_REBUILT
                   : "it has no build id, and has changed since the program began";
    }
    if (os_path_kind(module->path) != OS_PATH_MISSING)
        return MODULE_UNREADABLE;
    if (!module->build_id.size)
        return "it is not there, and has no build id to know a copy by";
    Text copy = {0};
    text_printf(&copy, "%s%s", module->capture_folder, path_base_name(module->path));
    bool has_copy = os_path_kind(must_string(&copy)) == OS_PATH_FILE;
    text_free(&copy);
    return has_copy ? "the copy beside the capture is another build" : MODULE_MISSING;
}
