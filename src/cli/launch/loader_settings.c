#include "cli/launch/loader_settings.h"
#include "base/containers.h"
#include "base/text_file.h"
#include "cli/launch/installation.h"
#include "cli/launch/json_reader.h"
#include "os/host.h"

#define FILE_NAME "vk_loader_settings.json"
#define UNORDERED "unordered_layer_location"

/* The loader reads only the first settings file that it finds. The last place here is where its
 * early versions looked. Of XDG_CONFIG_DIRS it sees only the first folder, which under `run` is
 * ours, so that variable is not listed. */
static bool find_file(Text *path) {
    static const char *const places[][2] = {
        {"XDG_CONFIG_HOME", ""},          {"XDG_DATA_HOME", ""},
        {"XDG_CONFIG_HOME", "~/.config"}, {"XDG_DATA_HOME", "~/.local/share"},
        {NULL, "/usr/local/etc:/etc"},    {"XDG_DATA_DIRS", "/usr/local/share:/usr/share"},
        {NULL, "~/.local/share"},
    };
    for (size_t i = 0; i < sizeof places / sizeof *places; i++)
        if (installation_search(places[i][0], places[i][1], "/vulkan/loader_settings.d", FILE_NAME,
                                path))
            return true;
    return false;
}

/* Returns NULL if the settings let our layer in, and else advice on how to mend them. */
static const char *find_obstacle(const char *settings) {
    const char *layers = json_member(settings, "layers");
    bool admits = !layers;
    for (const char *layer = json_first(layers); layer; layer = json_next(layer)) {
        const char *control = json_member(layer, "control");
        const char *name = json_member(layer, "name");
        bool is_enabled_by_run = json_is_string(name, installation_layer_name());
        if (is_enabled_by_run && json_is_string(control, "off"))
            return "remove the entry that turns the gpunames layer \"off\"";
        admits |= json_is_string(control, UNORDERED);
        if ((is_enabled_by_run || json_is_string(name, LAYER_NAME)) &&
            !json_is_string(control, "off"))
            admits |= json_is_string(control, "on") ||
                      json_is_true(json_member(layer, "treat_as_implicit_manifest"));
    }
    return admits ? NULL : "add {\"control\": \"" UNORDERED "\"} to the start of its \"layers\"";
}

static const char *first_settings(const char *root) {
    if (!json_member(root, "file_format_version"))
        return NULL;
    const char *array = json_member(root, "settings_array");
    return array ? json_first(array) : json_member(root, "settings");
}

static const char *next_settings(const char *root, const char *settings) {
    return json_member(root, "settings_array") ? json_next(settings) : NULL;
}

/* Picks the first settings that name the executable, or else the first that name no program. */
static const char *settings_for(const char *root, const char *executable) {
    const char *general = NULL;
    for (const char *at = first_settings(root); at; at = next_settings(root, at)) {
        const char *keys = json_member(at, "app_keys");
        if (!keys && !general)
            general = at;
        for (const char *key = json_first(keys); key; key = json_next(key))
            if (json_is_string(key, executable))
                return at;
    }
    return general;
}

/* Settings that keep the layer out of a program that they name; a launcher may start that one. */
static const char *settings_against_another(const char *root, Text *executable) {
    for (const char *at = first_settings(root); at; at = next_settings(root, at))
        if (json_read_string(json_first(json_member(at, "app_keys")), executable) &&
            find_obstacle(at))
            return at;
    const char *general = settings_for(root, "");
    text_clear(executable);
    text_append_string(executable, "programs that it does not name");
    return find_obstacle(general) ? general : NULL;
}

/* The program's path as the loader sees it, with links resolved. */
static void find_executable(const char *program, Text *executable) {
    Text found = {0};
    if (!program && os_executable_folder(executable))
        text_append_string(executable, "/gpunames");
    else if (program && os_program_find(program, &found))
        os_path_absolute(must_string(&found), executable);
    text_free(&found);
}

Exclusion loader_settings_check(const char *program, Text *problem, Text *mend) {
    Text path = {0};
    Text executable = {0};
    const char *unreadable;
    char *text = find_file(&path) ? text_file_read(path.bytes, &unreadable) : NULL;
    const char *root = json_root(text);
    find_executable(program, &executable);
    Exclusion exclusion = EXCLUDES_THE_PROGRAM;
    const char *obstacle = find_obstacle(settings_for(root, must_string(&executable)));
    if (!obstacle) {
        obstacle = find_obstacle(settings_against_another(root, &executable));
        exclusion = obstacle ? EXCLUDES_ANOTHER : EXCLUDES_NONE;
    }
    if (obstacle) {
        text_printf(problem, "%s keeps the layer out", path.bytes);
        if (exclusion == EXCLUDES_ANOTHER)
            text_printf(problem, " of %s", must_string(&executable));
        text_printf(mend, "%s, or close Vulkan Configurator and remove the file", obstacle);
    }
    free(text);
    text_free(&path);
    text_free(&executable);
    return exclusion;
}
