#include "vulkan/debug_utils/own_calls.h"
#include "base/list.h"
#include "base/say.h"
#include "track/messages.h"
#include "vulkan/debug_utils/envelope.h"

enum {
    MOST_WARNINGS_KEPT = 100,
    MOST_ERRORS_KEPT = 100
};

/* An object or an extension that the layer has added to a device. */
typedef struct Addition {
    const Device *device;
    ObjectKey key;
    const char *extension;
} Addition;

static OsLock additions_lock;
static LIST_OF(Addition) additions;

static void add(Addition addition) {
    os_lock(&additions_lock);
    additions.failed = false;
    LIST_APPEND(additions, addition);
    os_unlock(&additions_lock);
}

void own_object_add(const Device *device, uint16_t type, uint64_t handle) {
    add((Addition){.device = device, .key = owned_key(&device->owner, type, handle)});
}

void own_extension_add(const Device *device, const char *name) {
    add((Addition){.device = device, .extension = name});
}

void own_calls_forget_device(const Device *device) {
    os_lock(&additions_lock);
    size_t kept = 0;
    for (size_t i = 0; i < additions.count; i++)
        if (additions.items[i].device != device)
            additions.items[kept++] = additions.items[i];
    additions.count = kept;
    if (!kept)
        LIST_FREE(additions);
    os_unlock(&additions_lock);
}

void own_calls_forget(void) {
    additions_lock = (OsLock){0};
    memset(&additions, 0, sizeof additions);
}

static bool is_own_object(const VkDebugUtilsObjectNameInfoEXT *object) {
    uint16_t type = registry_type_of(object->objectType);
    ObjectKey found = {0};
    os_lock(&additions_lock);
    for (size_t i = 0; !found.handle && i < additions.count; i++)
        if (additions.items[i].key.type == type &&
            additions.items[i].key.handle == object->objectHandle)
            found = additions.items[i].key;
    os_unlock(&additions_lock);
    /* Handles need not be unique. If the program has an object with this handle too, the message is
     * taken to be about the program's. */
    return found.handle && !object_find(found);
}

static bool names_own_extension(const char *text) {
    bool is_named = false;
    os_lock(&additions_lock);
    for (size_t i = 0; !is_named && i < additions.count; i++)
        is_named = additions.items[i].extension && strstr(text, additions.items[i].extension);
    os_unlock(&additions_lock);
    return is_named;
}

bool own_calls_caused(Severity severity, const VkDebugUtilsMessengerCallbackDataEXT *data) {
    const TrackerThread *thread = tracker_thread();
    if (thread && thread->own_call_depth)
        return true;
    for (uint32_t i = 0; data->pObjects && i < data->objectCount; i++)
        if (is_own_object(&data->pObjects[i]))
            return true;
    /* An error that names an extension is more likely about the program's use of it. */
    return severity < SEVERITY_ERROR && data->pMessage && names_own_extension(data->pMessage);
}

void own_calls_record(Severity severity, VkDebugUtilsMessageTypeFlagsEXT types,
                      const VkDebugUtilsMessengerCallbackDataEXT *data) {
    static uint64_t warnings;
    static uint64_t errors;
    static uint32_t has_warned;
    bool is_error = severity >= SEVERITY_ERROR;
    if (severity < SEVERITY_WARNING ||
        (is_error ? atomic_add64(&errors, 1) >= MOST_ERRORS_KEPT
                  : atomic_add64(&warnings, 1) >= MOST_WARNINGS_KEPT))
        return;
    const char *id = data->pMessageIdName ? data->pMessageIdName : "no id";
    Text text = {0};
    text_printf(&text, "%s about a call or object of gpunames, not of the program: %s [%s]",
                is_error ? "an error" : "a warning", data->pMessage ? data->pMessage : "", id);
    Message message = {
        .facts = {.severity = CAPTURE_SEVERITY_INFO, .sender = CAPTURE_SENDER_GPUNAMES}};
    message_add_text(&message, CAPTURE_BLOCK_MESSAGE_ID, "GPUNAMES-own-call");
    message_add_text(&message, CAPTURE_BLOCK_MESSAGE_TEXT, text_string(&text));
    message_record(&message);
    text_free(&text);
    if (is_error && types & MESSAGE_VALIDATION && !atomic_swap32(&has_warned, true))
        say("warning: validation objects to a call of gpunames, not of the program [%s]", id);
}
