/* The settings of a recording, and how they are read. settings.def is the one table that defines
 * them. This is the only header of src/track that the CLI may include. The caller owns its
 * Settings, and the table is constant, so any thread may call these. */
#ifndef GPUNAMES_TRACK_SETTINGS_H
#define GPUNAMES_TRACK_SETTINGS_H

#include "os/file.h"
#include "os/text.h"

/* `gpunames run` sets this variable. Its summary lists the leaks, so the layer need not print
 * them. */
#define LAUNCHER_VARIABLE "GPUNAMES_LAUNCHER"

typedef char Setting_FOLDER[OS_PATH_MAX];
typedef char Setting_GLOB[256];
typedef bool Setting_BOOL;
typedef uint64_t Setting_SIZE;
typedef uint64_t Setting_SECONDS; /* The value is kept in nanoseconds. */

typedef struct Settings {
#define SETTING(key, type, fallback, label, description) Setting_##type key;
#include "track/settings.def"
#undef SETTING
} Settings;

enum {
#define SETTING(key, type, fallback, label, description) SETTING_INDEX_##key,
#include "track/settings.def"
#undef SETTING
    SETTING_COUNT
};

typedef struct SettingType {
    const char *value_name; /* The value's name in the help, or NULL for a flag. */
    const char *allowed;
    /* Leaves the field alone and returns false for a bad value. */
    bool (*parse)(const char *value, void *field);
} SettingType;

typedef struct SettingInfo {
    const char *key;
    const SettingType *type;
    const char *fallback;
    const char *description;
    size_t offset;
} SettingInfo;

extern const SettingInfo setting_table[SETTING_COUNT];

/* Returns NULL for an unknown key. Case does not matter. */
const SettingInfo *setting_find(const char *key);
bool setting_parse(const SettingInfo *setting, const char *value, Settings *settings);
/* Appends the name of the setting's environment variable: the prefix, and the key in capitals. */
void setting_variable(const SettingInfo *setting, const char *prefix, Text *name);

/* A setting that the program gave through its graphics API, with its value as text. */
typedef struct ProgramSetting {
    const char *key;
    const char *value;
} ProgramSetting;

typedef void SettingsWarn(const char *problem);

/* Fills in each setting from the first of these that has a good value: the environment,
 * vk_layer_settings.txt, the program, the default. A problem may hold foreign text. */
void settings_load(Settings *settings, const ProgramSetting *from_program, size_t count,
                   SettingsWarn *warn);

/* Applies the decoded text of a settings file. The text is changed in place as it is parsed. */
void settings_apply_file(Settings *settings, char *text, const char *path, SettingsWarn *warn);

#endif
