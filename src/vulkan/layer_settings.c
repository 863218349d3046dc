#include "vulkan/layer_settings.h"

#include <inttypes.h>

enum {
    MAX_SETTINGS = 64
};

/* The extension is newer than the oldest headers that we build with, so its layout is here. */

typedef enum ValueType {
    VALUE_BOOL32,
    VALUE_INT32,
    VALUE_INT64,
    VALUE_UINT32,
    VALUE_UINT64,
    VALUE_FLOAT32,
    VALUE_FLOAT64,
    VALUE_STRING,
} ValueType;

typedef struct LayerSetting {
    const char *layer;
    const char *key;
    ValueType type;
    uint32_t value_count;
    const void *values;
} LayerSetting;

typedef char NumberText[48];

/* This does not use %f, whose decimal point follows the host program's locale. */
static void spell_real(NumberText text, double value) {
    double size = value < 0 ? -value : value;
    uint64_t thousandths = size < 1e15 ? (uint64_t)(size * 1000) : UINT64_MAX;
    snprintf(text, sizeof(NumberText), "%s%" PRIu64 ".%03u", value < 0 ? "-" : "",
             thousandths / 1000, (unsigned)(thousandths % 1000));
}

static const char *spell_value(const LayerSetting *setting, NumberText text) {
    const void *value = setting->values;
    if (setting->value_count != 1 || !value)
        return NULL;
    switch (setting->type) {
    case VALUE_BOOL32:
        return *(const VkBool32 *)value ? "true" : "false";
    case VALUE_STRING:
        return *(const char *const *)value;
    case VALUE_INT32:
    case VALUE_INT64:
        snprintf(text, sizeof(NumberText), "%" PRId64,
                 setting->type == VALUE_INT32 ? *(const int32_t *)value : *(const int64_t *)value);
        return text;
    case VALUE_UINT32:
    case VALUE_UINT64:
        snprintf(text, sizeof(NumberText), "%" PRIu64,
                 setting->type == VALUE_UINT32 ? *(const uint32_t *)value
                                               : *(const uint64_t *)value);
        return text;
    case VALUE_FLOAT32:
    case VALUE_FLOAT64:
        spell_real(text,
                   setting->type == VALUE_FLOAT32 ? *(const float *)value : *(const double *)value);
        return text;
    }
    return NULL;
}

static void warn_of_shape(const char *key) {
    Text problem = {0};
    text_printf(&problem, "VK_EXT_layer_settings: %s is ignored; it takes exactly one value", key);
    tracker_warn_of_setting(text_string(&problem));
    text_free(&problem);
}

void layer_settings_load(Settings *settings, const VkInstanceCreateInfo *create_info) {
    ProgramSetting given[MAX_SETTINGS];
    NumberText numbers[MAX_SETTINGS];
    size_t count = 0;
    const VkStructureType wanted = STRUCTURE_TYPE_LAYER_SETTINGS;
    for (const LayerSettingsInfo *info = chain_find(create_info->pNext, wanted); info;
         info = chain_find(info->base.pNext, wanted)) {
        for (uint32_t i = 0; info->settings && i < info->count && count < MAX_SETTINGS; i++) {
            const LayerSetting *setting = &info->settings[i];
            if (!setting->layer || !setting->key || strcmp(setting->layer, LAYER_NAME) != 0)
                continue;
            const char *value = spell_value(setting, numbers[count]);
            if (value)
                given[count++] = (ProgramSetting){.key = setting->key, .value = value};
            else
                warn_of_shape(setting->key);
        }
    }
    settings_load(settings, given, count, tracker_warn_of_setting);
}
