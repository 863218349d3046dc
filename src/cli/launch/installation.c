#include "cli/launch/installation.h"
#include "base/containers.h"
#include "os/host.h"
#include "os/process.h"

#ifdef _WIN32
#include "os/win32/vulkan_loader.h"
#endif

#define MANIFEST_FILE "VkLayer_gpunames.json"
#define MANIFEST_NAME "vulkan/implicit_layer.d/" MANIFEST_FILE
#define LOADER_FILE "vulkan-1.dll"
#define ALIAS_FOLDER "alias"
#define ALIAS_NAME "VK_LAYER_GPUNAMES_run"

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

static void put_first_in(const char *variable, const char *item, const char *separator) {
    Text before = {0};
    Text after = {0};
    Text other = {0};
    text_append_string(&after, item);
    os_environment(variable, &before);
    for (const char *rest = must_string(&before); os_list_take(&rest, separator, &other);)
        if (*must_string(&other) && strcmp(must_string(&other), item) != 0)
            text_printf(&after, "%s%s", separator, must_string(&other));
    os_environment_set(variable, must_string(&after));
    text_free(&before);
    text_free(&after);
    text_free(&other);
}

void installation_put_first(const char *variable, const char *path) {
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

bool installation_search(const char *variable, const char *usual, const char *below,
                         const char *name, Text *path) {
    Text list = {0};
    bool is_there = false;
    if (!variable || !os_environment(variable, &list)) {
        if (*usual == '~')
            os_environment("HOME", &list);
        text_append_string(&list, usual + (*usual == '~'));
    }
    const char *rest = must_string(&list);
    while (!is_there && os_list_take(&rest, OS_PATH_LIST_SEPARATOR, path)) {
        if (strcmp(path_base_name(must_string(path)), name) != 0)
            text_printf(path, "%s/%s", below, name);
        is_there = os_path_kind(must_string(path)) == OS_PATH_FILE;
    }
    text_free(&list);
    return is_there;
}

#ifdef _WIN32

static bool has_enabled_alias;

const char *installation_layer_name(void) {
    return has_enabled_alias ? ALIAS_NAME : LAYER_NAME;
}

/* Windows loads a DLL that lies beside the program before its own. */
static bool loader_has_implicit_path(const char *program) {
    Text path = {0};
    if (program && os_program_find(program, &path)) {
        path.length = (size_t)(path_base_name(must_string(&path)) - path.bytes);
        text_append_string(&path, LOADER_FILE);
    }
    if (os_path_kind(must_string(&path)) != OS_PATH_FILE) {
        text_clear(&path);
        os_environment("SystemRoot", &path);
        text_append_string(&path, "\\system32\\" LOADER_FILE);
    }
    bool has_it = win32_file_has_version(must_string(&path), 1, 3, 296);
    text_free(&path);
    return has_it;
}

static void append_manifest_folder(Text *path) {
    installation_find("", path);
    text_append_string(path, "\\" GPUNAMES_LAYER_DIR_TO_MANIFESTS);
}

bool installation_lacks_registration(Text *mend) {
    if (!win32_is_elevated() || win32_machine_has_layer(MANIFEST_FILE))
        return false;
    Text path = {0};
    append_manifest_folder(&path);
    text_append_string(&path, "\\" MANIFEST_FILE);
    text_append_string(mend, "run gpunames without elevation, or register the layer: reg add "
                             "HKLM\\" WIN32_EXPLICIT_LAYERS_KEY " /v \"");
    os_path_absolute(must_string(&path), mend);
    text_append_string(mend, "\" /t REG_DWORD /d 0");
    text_free(&path);
    return true;
}

/* Only an implicit layer is enabled without a warning to the program's messengers, and older
 * loaders take those from the registry alone. The alias lets the program ask for the explicit layer
 * too. An elevated process ignores every path in the environment, but not the list of layers. */
static void enable_layer(const char *folder, const char *program) {
    Text path = {0};
    append_manifest_folder(&path);
    installation_put_first(getenv("VK_LAYER_PATH") ? "VK_LAYER_PATH" : "VK_ADD_LAYER_PATH",
                           must_string(&path));
    has_enabled_alias = loader_has_implicit_path(program) &&
                        !(win32_is_elevated() && win32_machine_has_layer(MANIFEST_FILE));
    text_clear(&path);
    text_printf(&path, "%s\\" ALIAS_FOLDER "\\vulkan\\implicit_layer.d", folder);
    if (has_enabled_alias)
        installation_put_first(getenv("VK_IMPLICIT_LAYER_PATH") ? "VK_IMPLICIT_LAYER_PATH"
                                                                : "VK_ADD_IMPLICIT_LAYER_PATH",
                               must_string(&path));
    else
        installation_put_first("VK_INSTANCE_LAYERS", LAYER_NAME);
    text_free(&path);
}

#else

static bool has_manifest(const char *variable, const char *usual, const char *below) {
    Text path = {0};
    bool is_there = installation_search(variable, usual, below, MANIFEST_FILE, &path);
    text_free(&path);
    return is_there;
}

static bool loader_finds_explicit_layer(void) {
    const char *below = "/vulkan/explicit_layer.d";
    if (getenv("VK_LAYER_PATH"))
        return has_manifest("VK_LAYER_PATH", "", "");
    return has_manifest("VK_ADD_LAYER_PATH", "", "") ||
           has_manifest("XDG_CONFIG_HOME", "~/.config", below) ||
           has_manifest("XDG_CONFIG_DIRS", "/etc/xdg", below) ||
           has_manifest(NULL, "/usr/local/etc:/etc", below) ||
           has_manifest("XDG_DATA_HOME", "~/.local/share", below) ||
           has_manifest("XDG_DATA_DIRS", "/usr/local/share:/usr/share", below);
}

bool installation_lacks_registration(Text *mend) {
    (void)mend;
    return false;
}

const char *installation_layer_name(void) {
    return loader_finds_explicit_layer() ? ALIAS_NAME : LAYER_NAME;
}

/* Only an implicit layer stands above RenderDoc and overlays, and the loader enables it without
 * a warning to the program's messengers. It orders them as it finds them. */
static void enable_layer(const char *libraries, const char *program) {
    (void)program;
    /* The loader would also warn of two layers with one name. */
    bool needs_alias = loader_finds_explicit_layer();
    Text folder = {0};
    Text value = {0};
    text_printf(&folder, "%s%s", libraries, needs_alias ? "/" ALIAS_FOLDER : "");
    if (!os_environment("XDG_CONFIG_DIRS", &value))
        /* An unset variable means this folder. */
        os_environment_set("XDG_CONFIG_DIRS", "/etc/xdg");
    installation_put_first("XDG_CONFIG_DIRS", must_string(&folder));
    /* This variable, if it is set, replaces the loader's whole search. */
    if (getenv("VK_IMPLICIT_LAYER_PATH")) {
        text_append_string(&folder, "/vulkan/implicit_layer.d");
        installation_put_first("VK_IMPLICIT_LAYER_PATH", must_string(&folder));
    }
    text_free(&folder);
    text_free(&value);
}

#endif

bool installation_enable_layer(const char *program, Text *problem) {
    if (!has_part(MANIFEST_NAME, problem) || !has_part(GPUNAMES_LAYER_FILE, problem))
        return false;
    Text folder = {0};
    installation_find("", &folder);
    bool is_usable = !strstr(must_string(&folder), OS_PATH_LIST_SEPARATOR);
    if (is_usable) {
        enable_layer(folder.bytes, program);
        Text disabled = {0};
        if (os_environment("VK_LOADER_LAYERS_DISABLE", &disabled))
            put_first_in("VK_LOADER_LAYERS_ENABLE", installation_layer_name(), ",");
        text_free(&disabled);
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
    /* Validation stops repeating a message after ten times, which would make our counts wrong. */
    set_unless_set("VK_KHRONOS_VALIDATION_ENABLE_MESSAGE_LIMIT", "false");
}
