#include "cli/installation.h"
#include "analysis/containers.h"
#include "os/host.h"
#include "os/process.h"

#define MANIFEST_NAME "VkLayer_gpunames.json"

bool installation_find(const char *name, Text *path) {
    Text folder = {0};
    os_executable_folder(&folder);
    text_append_string(&folder, "/" GPUNAMES_BIN_TO_LAYER_DIR);
    if (!os_path_absolute(must_string(&folder), path))
        text_append_string(path, folder.bytes);
    text_free(&folder);
    if (*name)
        text_printf(path, "/%s", name);
    return os_path_kind(must_string(path)) != OS_PATH_MISSING;
}

/* Puts the item at the front of a list in the environment, and nowhere else in it. */
static void put_first(const char *variable, const char *item) {
    Text before = {0};
    Text after = {0};
    text_append_string(&after, item);
    os_environment(variable, &before);
    for (const char *at = must_string(&before); *at;) {
        size_t length = strcspn(at, OS_PATH_LIST_SEPARATOR);
        if (length && (length != strlen(item) || memcmp(at, item, length) != 0))
            text_printf(&after, OS_PATH_LIST_SEPARATOR "%.*s", (int)length, at);
        at += length + (at[length] != '\0');
    }
    os_environment_set(variable, must_string(&after));
    text_free(&before);
    text_free(&after);
}

static bool has_part(const char *name, Text *problem) {
    Text path = {0};
    bool is_there = installation_find(name, &path);
    if (!is_there)
        text_printf(problem,
                    "%s is missing; build or install gpunames again, and move its prefix "
                    "only as a whole",
                    must_string(&path));
    text_free(&path);
    return is_there;
}

bool installation_enable_layer(Text *problem) {
    if (!has_part(MANIFEST_NAME, problem) || !has_part(GPUNAMES_LAYER_FILE, problem))
        return false;
    Text folder = {0};
    installation_find("", &folder);
    bool is_usable = !strstr(must_string(&folder), OS_PATH_LIST_SEPARATOR);
    if (is_usable) {
        /* The loader ignores VK_ADD_LAYER_PATH when VK_LAYER_PATH is set, even to nothing. Some
         * versions order layers as they find them, so the folder comes first as well. */
        put_first(getenv("VK_LAYER_PATH") ? "VK_LAYER_PATH" : "VK_ADD_LAYER_PATH", folder.bytes);
        put_first("VK_INSTANCE_LAYERS", LAYER_NAME);
    } else {
        text_printf(problem,
                    "the Vulkan loader cannot search %s, for the \"" OS_PATH_LIST_SEPARATOR
                    "\" in it; install gpunames elsewhere",
                    folder.bytes);
    }
    text_free(&folder);
    return is_usable;
}
