/* Reads settings from their sources. Those are applied in order of priority, the lowest first. */
#include "track/settings.h"
#include "base/text.h"
#include "base/text_file.h"
#include "os/process.h"

#include <stdlib.h>
#include <string.h>

#define FILE_NAME "vk_layer_settings.txt"
#define FILE_PREFIX "gpunames_tracker"

static void complain(SettingsWarn *warn, const char *format, ...) OS_PRINTF(2, 3);
static void complain(SettingsWarn *warn, const char *format, ...) {
    Text problem = {0};
    va_list arguments;
    va_start(arguments, format);
    text_vprintf(&problem, format, arguments);
    va_end(arguments);
    warn(problem.failed ? "out of memory while reading the settings" : problem.bytes);
    text_free(&problem);
}

static void apply(Settings *settings, const char *source, const char *key, const char *value,
                  SettingsWarn *warn) {
    const SettingInfo *setting = setting_find(key);
    if (!setting) {
        Text keys = {0};
        for (size_t i = 0; i < SETTING_COUNT; i++)
            text_printf(&keys, "%s%s", i ? ", " : "", setting_table[i].key);
        complain(warn, "%s: there is no setting \"%s\"; the settings are %s", source, key,
                 text_string(&keys));
        text_free(&keys);
    } else if (!setting_parse(setting, value, settings)) {
        complain(warn, "%s: %s cannot be \"%s\" and is ignored; allowed: %s", source, setting->key,
                 value, setting->type->allowed);
    }
}

/* Strips quotes, or else a comment after a blank. */
static char *bare_value(char *value) {
    value = text_trim(value);
    char *closing = *value == '"' || *value == '\'' ? strchr(value + 1, *value) : NULL;
    if (closing) {
        *closing = '\0';
        return value + 1;
    }
    for (char *at = value; *at; at++)
        if (*at == '#' && (at == value || at[-1] == ' ' || at[-1] == '\t')) {
            *at = '\0';
            break;
        }
    return text_trim(value);
}

void settings_apply_file(Settings *settings, char *text, const char *path, SettingsWarn *warn) {
    Text source = {0};
    unsigned number = 0;
    for (char *line; (line = text_next_line(&text, &number));) {
        char *dot = strchr(line, '.');
        if (!dot)
            continue;
        *dot = '\0';
        if (!text_equal_ignoring_case(line, FILE_PREFIX))
            continue; /* The setting is another layer's. */
        text_clear(&source);
        text_printf(&source, "%s:%u", path, number);
        char *equals = strchr(dot + 1, '=');
        if (!equals) {
            complain(warn, "%s: expected " FILE_PREFIX ".KEY = VALUE", text_string(&source));
        } else if (!utf8_is_valid(equals, strlen(equals))) {
            complain(warn, "%s: \"%s\" is not UTF-8 and is ignored; save the file as UTF-8",
                     text_string(&source), dot + 1);
        } else {
            *equals = '\0';
            apply(settings, text_string(&source), text_trim(dot + 1), bare_value(equals + 1), warn);
        }
    }
    text_free(&source);
}

static bool file_in(const char *variable, const char *subfolder, Text *path) {
    text_clear(path);
    if (!os_environment(variable, path))
        return false;
    text_printf(path, "%s/" FILE_NAME, subfolder);
    return os_path_kind(text_string(path)) == OS_PATH_FILE;
}

/* Finds vk_layer_settings.txt: where the user says, where vkconfig writes it, or in the working
 * folder. */
static bool find_file(Text *path) {
    if (os_environment("VK_LAYER_SETTINGS_PATH", path)) {
        if (os_path_kind(text_string(path)) != OS_PATH_FOLDER)
            return true;
        if (file_in("VK_LAYER_SETTINGS_PATH", "", path))
            return true;
    }
    if (file_in("XDG_DATA_HOME", "/vulkan/settings.d", path) ||
        file_in("HOME", "/.local/share/vulkan/settings.d", path))
        return true;
    text_clear(path);
    text_append_string(path, FILE_NAME);
    return os_path_kind(FILE_NAME) == OS_PATH_FILE;
}

static void apply_found_file(Settings *settings, SettingsWarn *warn) {
    Text path = {0};
    if (find_file(&path)) {
        const char *problem;
        char *text = text_file_read(text_string(&path), &problem);
        if (text)
            settings_apply_file(settings, text, text_string(&path), warn);
        else
            complain(warn, "cannot read %s: %s", text_string(&path), problem);
        free(text);
    }
    text_free(&path);
}

static void apply_environment(Settings *settings, const char *prefix, SettingsWarn *warn) {
    Text name = {0};
    Text value = {0};
    for (size_t i = 0; i < SETTING_COUNT; i++) {
        text_clear(&name);
        text_clear(&value);
        setting_variable(&setting_table[i], prefix, &name);
        if (!name.failed && os_environment(name.bytes, &value)) {
            /* `set KEY=1 && program` in cmd leaves a blank after the value. */
            bool is_flag_or_number = i != SETTING_INDEX_output;
            apply(settings, name.bytes, setting_table[i].key,
                  is_flag_or_number ? text_trim(value.bytes) : value.bytes, warn);
        }
        if (name.failed || value.failed)
            warn("out of memory while reading the settings");
    }
    text_free(&name);
    text_free(&value);
}

void settings_load(Settings *settings, const ProgramSetting *from_program, size_t count,
                   SettingsWarn *warn) {
    for (size_t i = 0; i < SETTING_COUNT; i++)
        setting_parse(&setting_table[i], setting_table[i].fallback, settings);
    /* History is mapped, and a 32-bit program needs its address space. */
    if (sizeof(void *) < 8)
        settings->max_size /= 8;
    for (size_t i = 0; i < count; i++)
        apply(settings, "VK_EXT_layer_settings", from_program[i].key, from_program[i].value, warn);
    apply_found_file(settings, warn);
    apply_environment(settings, "VK_GPUNAMES_TRACKER_", warn);
    apply_environment(settings, "GPUNAMES_", warn);
    if (settings->passes && !settings->gpu_time && !settings->breadcrumbs) {
        settings->passes = false;
        warn("passes is ignored; it needs gpu_time or breadcrumbs");
    }
}
