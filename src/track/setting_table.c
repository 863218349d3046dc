/* The table of settings, and how each type of value is spelled. */
#include "base/text.h"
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

/* This does not use strtod(), which follows the host program's locale. Returns the rest of the
 * text, which is the unit, or NULL if there is no number. */
static const char *parse_number(const char *value, double *number) {
    *number = 0;
    double weight = 0; /* The value of the next digit, once past the decimal point. */
    bool has_digit = false;
    for (; (*value >= '0' && *value <= '9') || (*value == '.' && weight == 0); value++) {
        if (*value == '.') {
            weight = 0.1;
            continue;
        }
        has_digit = true;
        *number = weight > 0 ? *number + weight * (*value - '0') : *number * 10 + (*value - '0');
        weight = weight > 1e-30 ? weight / 10 : weight;
    }
    return has_digit ? value + strspn(value, " ") : NULL;
}

static bool parse_size(const char *value, void *field) {
    static const char *const units[][4] = {
        {"", "B"}, {"K", "KB", "KiB"}, {"M", "MB", "MiB"}, {"G", "GB", "GiB"}};
    double number;
    const char *unit = parse_number(value, &number);
    for (size_t i = 0; unit && i < sizeof units / sizeof *units; i++) {
        double bytes = number * (double)((uint64_t)1 << 10 * i);
        if (is_one_of(unit, units[i]) && bytes >= (double)smallest_size &&
            bytes <= (double)largest_size) {
            *(Setting_SIZE *)field = (uint64_t)bytes;
            return true;
        }
    }
    return false;
}

static bool parse_seconds(const char *value, void *field) {
    const double longest = 86400;
    double number;
    const char *unit = parse_number(value, &number);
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
