/* The table of settings, and how each type of value is spelled. */
#include "base/text.h"
#include "base/units.h"
#include "track/settings.h"

#include <string.h>

static const uint64_t smallest_size = 64 << 10;
static const uint64_t largest_size = (uint64_t)8 << 30;

static bool is_one_of(const char *value, const char *const *words) {
    for (; *words; words++)
        if (text_equal_ignoring_case(value, *words))
            return true;
    return false;
}

static bool parse_text(const char *value, void *field, size_t size) {
    size_t length = strlen(value);
    if (length >= size)
        return false;
    memcpy(field, value, length + 1);
    return true;
}

static bool parse_folder(const char *value, void *field) {
    return parse_text(value, field, sizeof(Setting_FOLDER));
}

static bool parse_glob(const char *value, void *field) {
    return parse_text(value, field, sizeof(Setting_GLOB));
}

static bool parse_bool(const char *value, void *field) {
    bool yes = is_one_of(value, (const char *[]){"1", "true", "on", "yes", NULL});
    if (!yes && !is_one_of(value, (const char *[]){"0", "false", "off", "no", NULL}))
        return false;
    *(Setting_BOOL *)field = yes;
    return true;
}

static bool parse_size(const char *value, void *field) {
    double number;
    const char *unit = number_parse(value, &number);
    double bytes = unit ? number * size_unit(unit) : 0;
    if (!(bytes >= (double)smallest_size && bytes <= (double)largest_size))
        return false;
    *(Setting_SIZE *)field = (uint64_t)bytes;
    return true;
}

static bool parse_seconds(const char *value, void *field) {
    const double longest = 86400;
    double number;
    const char *unit = number_parse(value, &number);
    if (!unit || !is_one_of(unit, (const char *[]){"", "s", NULL}) || number > longest)
        return false;
    *(Setting_SECONDS *)field = (uint64_t)(number * 1e9);
    return true;
}

static const SettingType type_SECONDS = {.value_name = "S",
                                         .allowed =
                                             "seconds up to 86400, such as 2.5, or 0 for never",
                                         .parse = parse_seconds};
static const SettingType type_FOLDER = {
    .value_name = "DIR", .allowed = "a path shorter than 4096 bytes", .parse = parse_folder};
static const SettingType type_GLOB = {
    .value_name = "GLOB", .allowed = "a pattern shorter than 256 bytes", .parse = parse_glob};
static const SettingType type_BOOL = {.value_name = NULL,
                                      .allowed = "true or false (also 1, 0, on, off, yes, no)",
                                      .parse = parse_bool};
static const SettingType type_SIZE = {
    .value_name = "SIZE", .allowed = "a size from 64K to 8G, such as 256M", .parse = parse_size};

const SettingInfo setting_table[SETTING_COUNT] = {
#define SETTING(key, type, fallback, label, description)                                           \
    {#key, &type_##type, fallback, description, offsetof(Settings, key)},
#include "track/settings.def"
#undef SETTING
};

const SettingInfo *setting_find(const char *key) {
    for (size_t i = 0; i < SETTING_COUNT; i++)
        if (text_equal_ignoring_case(key, setting_table[i].key))
            return &setting_table[i];
    return NULL;
}

bool setting_parse(const SettingInfo *setting, const char *value, Settings *settings) {
    return setting->type->parse(value, (char *)settings + setting->offset);
}

void setting_variable(const SettingInfo *setting, const char *prefix, Text *name) {
    text_append_string(name, prefix);
    for (const char *at = setting->key; *at; at++) {
        char upper = (char)(*at >= 'a' && *at <= 'z' ? *at - 'a' + 'A' : *at);
        text_append(name, &upper, 1);
    }
}
