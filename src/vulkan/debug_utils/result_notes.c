#include "vulkan/debug_utils/result_notes.h"

#include <stdio.h>
#include <string.h>

#define RESULT_PREFIX "VK_ERROR_"

/* Whether the result is a real failure: one that no program recovers from by trying something else,
 * or one that tells of invalid usage. */
static bool is_failure(const char *result) {
    static const char *const failures[] = {"VK_ERROR_DEVICE_LOST", "VK_ERROR_UNKNOWN",
                                           "VK_ERROR_VALIDATION_FAILED", "VK_ERROR_INVALID_SHADER"};
    for (size_t i = 0; i < sizeof failures / sizeof *failures; i++)
        if (strncmp(result, failures[i], strlen(failures[i])) == 0)
            return true;
    return false;
}

/* Mesa's text is the result alone, or ends with it in brackets. */
static bool take_result(const char *text, ResultName *result) {
    const char *bracket = strrchr(text, '(');
    const char *name = bracket ? bracket + 1 : text;
    size_t length = strspn(name, "ABCDEFGHIJKLMNOPQRSTUVWXYZ0123456789_");
    if (strncmp(name, RESULT_PREFIX, strlen(RESULT_PREFIX)) != 0 ||
        strcmp(name + length, bracket ? ")" : "") != 0 || length >= sizeof result->text)
        return false;
    snprintf(result->text, sizeof result->text, "%.*s", (int)length, name);
    return true;
}

/* The loader adds two errors of its own when a driver refuses a device, and names no result. */
static bool is_refused_device(const char *text) {
    return strstr(text, "terminator_CreateDevice: Failed in ICD") ||
           strstr(text, "Failed to create device chain");
}

bool result_note_recognize(Envelope envelope, ResultName *result) {
    const char *text = envelope.data->pMessage;
    if (envelope.severity < SEVERITY_ERROR || envelope.types & MESSAGE_VALIDATION || !text)
        return false;
    if (take_result(text, result))
        return !is_failure(result->text);
    snprintf(result->text, sizeof result->text, "a failure of vkCreateDevice");
    return is_refused_device(text);
}
