#include "cli/installation.h"
#include "analysis/containers.h"
#include "os/host.h"
#include "os/process.h"

#define MANIFEST_NAME "vulkan/implicit_layer.d/VkLayer_gpunames.json"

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
static void put_first_in(const char *variable, const char *item, const char *separator) {
    Text before = {0};
    Text after = {0};
    text_append_string(&after, item);
    os_environment(variable, &before);
    for (const char *at = must_string(&before); *at;) {
        size_t length = strcspn(at, separator);
        if (length && (length != strlen(item) || memcmp(at, item, length) != 0))
            text_printf(&after, "%s%.*s", separator, (int)length, at);
        at += length + (at[length] != '\0');
    }
    os_environment_set(variable, must_string(&after));
    text_free(&before);
    text_free(&after);
}

static void put_first(const char *variable, const char *path) {
    put_first_in(variable, path, OS_PATH_LIST_SEPARATOR);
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

#ifdef _WIN32

/* The Windows loader takes implicit layers only from the registry, unless it is a recent one. */
static void enable_layer(const char *folder) {
    Text manifests = {0};
    text_printf(&manifests, "%s\\" GPUNAMES_LAYER_DIR_TO_MANIFESTS, folder);
    put_first(getenv("VK_LAYER_PATH") ? "VK_LAYER_PATH" : "VK_ADD_LAYER_PATH",
              must_string(&manifests));
    put_first("VK_INSTANCE_LAYERS", LAYER_NAME);
    text_free(&manifests);
}

#else

/* Only an implicit layer stands above RenderDoc and overlays, and the loader enables it without
 * a warning to the program's messengers. It orders them as it finds them. */
static void enable_layer(const char *folder) {
    Text value = {0};
    if (!os_environment("XDG_CONFIG_DIRS", &value))
        os_environment_set("XDG_CONFIG_DIRS", "/etc/xdg"); /* what its absence stands for */
    put_first("XDG_CONFIG_DIRS", folder);
    text_clear(&value);
    /* This one replaces the loader's whole search. */
    if (getenv("VK_IMPLICIT_LAYER_PATH")) {
        text_printf(&value, "%s/vulkan/implicit_layer.d", folder);
        put_first("VK_IMPLICIT_LAYER_PATH", must_string(&value));
    }
    if (os_environment("VK_LOADER_LAYERS_DISABLE", &value))
        put_first_in("VK_LOADER_LAYERS_ENABLE", LAYER_NAME, ",");
    text_free(&value);
}

#endif

bool installation_enable_layer(Text *problem) {
    if (!has_part(MANIFEST_NAME, problem) || !has_part(GPUNAMES_LAYER_FILE, problem))
        return false;
    Text folder = {0};
    installation_find("", &folder);
    bool is_usable = !strstr(must_string(&folder), OS_PATH_LIST_SEPARATOR);
    if (is_usable) {
        enable_layer(folder.bytes);
    } else {
        text_printf(problem,
                    "the Vulkan loader cannot search %s, for the \"" OS_PATH_LIST_SEPARATOR
                    "\" in it; install gpunames elsewhere",
                    folder.bytes);
    }
    text_free(&folder);
    return is_usable;
}

static void set_unless_set(const char *variable, const char *value) {
    if (!getenv(variable))
        os_environment_set(variable, value);
}

void installation_enable_validation(void) {
    Text layers = {0};
    os_environment("VK_INSTANCE_LAYERS", &layers);
    if (!strstr(must_string(&layers), VALIDATION_NAME))
        text_printf(&layers, "%s" VALIDATION_NAME, layers.length ? OS_PATH_LIST_SEPARATOR : "");
    os_environment_set("VK_INSTANCE_LAYERS", must_string(&layers));
    text_free(&layers);
    if (getenv("VK_LOADER_LAYERS_DISABLE"))
        put_first_in("VK_LOADER_LAYERS_ENABLE", VALIDATION_NAME, ",");
    /* It stops repeating a message after ten, which would make our counts wrong. */
    set_unless_set("VK_KHRONOS_VALIDATION_ENABLE_MESSAGE_LIMIT", "false");
}
