#include "vulkan/debug_utils/delivery.h"
#include "base/say.h"
#include "track/messages.h"
#include "vulkan/debug_utils/enrich.h"
#include "vulkan/debug_utils/messenger_list.h"
#include "vulkan/debug_utils/own_calls.h"
#include "vulkan/debug_utils/result_notes.h"
#include "vulkan/types.h"

#define CALLBACK_RULE "VUID-PFN_vkDebugUtilsMessengerCallbackEXT-None-04769"

enum {
    PRINTED_OF_EACH_ID = 10,
    COUNTED_IDS = 256
};

uint32_t delivery_callbacks_running;

static CaptureSeverity capture_severity(Severity severity) {
    if (severity >= SEVERITY_WARNING)
        return severity >= SEVERITY_ERROR ? CAPTURE_SEVERITY_ERROR : CAPTURE_SEVERITY_WARNING;
    return severity >= SEVERITY_INFO ? CAPTURE_SEVERITY_INFO : CAPTURE_SEVERITY_VERBOSE;
}

static void add_labels(Message *message, CaptureBlockKind kind, CaptureBlockKind last_kind,
                       const VkDebugUtilsLabelEXT *labels, uint32_t count) {
    for (uint32_t i = 0; labels && i < count; i++)
        message_add_text(message, i + 1 < count ? kind : last_kind,
                         labels[i].pLabelName ? labels[i].pLabelName : "");
}

/* `result` is NULL unless the message only announces a VkResult; see result_notes.h. */
static void record(CaptureSender sender, Severity severity, const Enriched *enriched,
                   const char *result) {
    const VkDebugUtilsMessengerCallbackDataEXT *data = &enriched->data;
    Message message = {.facts = {.severity = (uint16_t)capture_severity(severity),
                                 (uint16_t)sender,
                                 data->messageIdNumber}};
    message_add_text(&message, CAPTURE_BLOCK_MESSAGE_ID, data->pMessageIdName);
    message_add_text(&message, CAPTURE_BLOCK_MESSAGE_TEXT, data->pMessage);
    for (uint32_t i = 0; enriched->mentions && i < data->objectCount; i++)
        message_add_object(&message, enriched->mentions[i].facts,
                           enriched->mentions[i].is_auto_name ? NULL
                                                              : data->pObjects[i].pObjectName);
    message_add_text(&message, CAPTURE_BLOCK_MESSAGE_RESULT, result);
    add_labels(&message, CAPTURE_BLOCK_OPEN_QUEUE_LABEL,
               enriched->of_queue.has_inserted ? CAPTURE_BLOCK_INSERTED_QUEUE_LABEL
                                               : CAPTURE_BLOCK_OPEN_QUEUE_LABEL,
               data->pQueueLabels, data->queueLabelCount);
    add_labels(&message, CAPTURE_BLOCK_OPEN_COMMAND_LABEL,
               enriched->of_commands.has_inserted ? CAPTURE_BLOCK_INSERTED_COMMAND_LABEL
                                                  : CAPTURE_BLOCK_OPEN_COMMAND_LABEL,
               data->pCmdBufLabels, data->cmdBufLabelCount);
    message_record(&message);
}

static VkDebugReportFlagsEXT report_flag(Envelope envelope) {
    static const VkDebugReportFlagsEXT flags[CAPTURE_SEVERITY_COUNT] = {
        VK_DEBUG_REPORT_DEBUG_BIT_EXT, VK_DEBUG_REPORT_INFORMATION_BIT_EXT,
        VK_DEBUG_REPORT_WARNING_BIT_EXT, VK_DEBUG_REPORT_ERROR_BIT_EXT};
    if (envelope.severity == SEVERITY_WARNING && envelope.types == MESSAGE_PERFORMANCE)
        return VK_DEBUG_REPORT_PERFORMANCE_WARNING_BIT_EXT;
    return flags[capture_severity(envelope.severity)];
}

static bool takes(const Messenger *messenger, Envelope envelope) {
    if (!messenger->handle && !atomic_get32(&messenger->instance->is_in_transition))
        return false;
    if (messenger->report_callback)
        return messenger->report_flags & report_flag(envelope);
    return messenger->callback && messenger->severities & envelope.severity &&
           messenger->types & envelope.types;
}

static VkBool32 call_report_callback(const Messenger *messenger, Envelope envelope) {
    const VkDebugUtilsMessengerCallbackDataEXT *data = envelope.data;
    const VkDebugUtilsObjectNameInfoEXT *first = data->objectCount ? data->pObjects : NULL;
    uint16_t type = first ? registry_type_of(first->objectType) : TYPE_NONE;
    return messenger->report_callback(report_flag(envelope),
                                      (VkDebugReportObjectTypeEXT)registry_types[type].report_type,
                                      first ? first->objectHandle : 0, 0, data->messageIdNumber,
                                      data->pMessageIdName ? data->pMessageIdName : "",
                                      data->pMessage ? data->pMessage : "", messenger->user_data);
}

void delivery_note_call_slowly(const char *command) {
    TrackerThread *thread = tracker_thread();
    if (thread && thread->callback_depth)
        thread->called_from_callback = command;
}

static void report_call_from_callback(Instance *instance, const char *command) {
    char text[160];
    snprintf(text, sizeof text, "a messenger's callback called %s", command);
    delivery_send_own(instance, &(OwnMessage){.severity = SEVERITY_ERROR,
                                              .types = MESSAGE_VALIDATION,
                                              .id = CALLBACK_RULE,
                                              .subject = NO_SUBJECT,
                                              .text = text});
}

static VkBool32 call(const Messenger *messenger, Envelope envelope) {
    TrackerThread *thread = tracker_thread();
    atomic_add32(&delivery_callbacks_running, 1);
    if (thread)
        thread->callback_depth++;
    VkBool32 result = messenger->report_callback
                          ? call_report_callback(messenger, envelope)
                          : messenger->callback(envelope.severity, envelope.types, envelope.data,
                                                messenger->user_data);
    atomic_add32(&delivery_callbacks_running, UINT32_MAX);
    if (!thread || --thread->callback_depth > 0)
        return result;
    const char *command = thread->called_from_callback;
    const char *id = envelope.data->pMessageIdName;
    thread->called_from_callback = NULL;
    /* The report goes to the same callback. If that called Vulkan each time, reports would never
     * end, so a call during such a report is not reported. */
    if (command && !messenger->report_callback && !(id && strcmp(id, CALLBACK_RULE) == 0))
        report_call_from_callback(messenger->instance, command);
    return result;
}

bool delivery_send(Instance *instance, CaptureSender sender, Envelope envelope) {
    Enriched enriched;
    enrich(&enriched, instance, envelope.data);
    if (instance->owner.scope)
        record(sender, envelope.severity, &enriched, NULL);
    envelope.data = &enriched.data;
    bool was_taken = false;
    Messenger messenger;
    for (size_t i = 0; messengers_get(instance, i, &messenger); i++) {
        if (!takes(&messenger, envelope))
            continue;
        call(&messenger, envelope);
        was_taken = true;
    }
    enriched_free(&enriched);
    return was_taken;
}

/* Counts a message with this id, and returns how many came before. Once the table is full, new ids
 * share its last counter. */
static uint64_t count_id(const char *id) {
    static uint64_t hashes[COUNTED_IDS];
    static uint64_t counts[COUNTED_IDS];
    uint64_t hash = hash_bytes(id, strlen(id)) | 1;
    size_t at = 0;
    while (at < COUNTED_IDS - 1 && !atomic_replace64(&hashes[at], 0, hash) &&
           atomic_get64(&hashes[at]) != hash)
        at++;
    return atomic_add64(&counts[at], 1);
}

static void append_path(Text *text, const VkDebugUtilsLabelEXT *labels, uint32_t count) {
    for (uint32_t i = 0; labels && i < count; i++)
        text_printf(text, "%s%s", text->length ? " > " : " (in ",
                    labels[i].pLabelName ? labels[i].pLabelName : "");
}

/* Prints a message that no messenger took. Of warnings and errors, only the first few with each id
 * are printed. */
static void print(Envelope envelope) {
    const VkDebugUtilsMessengerCallbackDataEXT *data = envelope.data;
    const char *id = data->pMessageIdName ? data->pMessageIdName : "no id";
    const char *text = data->pMessage ? data->pMessage : "";
    if (envelope.severity < SEVERITY_WARNING) {
        say("%s [%s]", text, id);
        return;
    }
    uint64_t earlier = count_id(id);
    Text path = {0};
    append_path(&path, data->pQueueLabels, data->queueLabelCount);
    append_path(&path, data->pCmdBufLabels, data->cmdBufLabelCount);
    if (earlier < PRINTED_OF_EACH_ID)
        say("%s: %s%s%s [%s]", envelope.severity >= SEVERITY_ERROR ? "error" : "warning", text,
            text_string(&path), path.length ? ")" : "", id);
    else if (earlier == PRINTED_OF_EACH_ID)
        say("there are more of %s; gpunames messages lists them", id);
    text_free(&path);
}

void delivery_send_own(Instance *instance, const OwnMessage *message) {
    VkDebugUtilsObjectNameInfoEXT object = {.sType =
                                                VK_STRUCTURE_TYPE_DEBUG_UTILS_OBJECT_NAME_INFO_EXT,
                                            .objectType = message->subject.type,
                                            .objectHandle = message->subject.handle,
                                            .pObjectName = message->subject.name};
    bool has_subject = message->subject.type != VK_OBJECT_TYPE_UNKNOWN;
    VkDebugUtilsMessengerCallbackDataEXT data = {
        .sType = VK_STRUCTURE_TYPE_DEBUG_UTILS_MESSENGER_CALLBACK_DATA_EXT,
        .pMessageIdName = message->id,
        .messageIdNumber = message_id_number(message->id),
        .pMessage = message->text,
        .objectCount = has_subject,
        .pObjects = has_subject ? &object : NULL,
    };
    Envelope envelope = {.severity = message->severity, .types = message->types, .data = &data};
    if (!delivery_send(instance, CAPTURE_SENDER_GPUNAMES, envelope) && !message->is_never_printed)
        print(envelope);
}

/* Many messengers take every type, in programs that never enable these reports. */
static bool is_binding_for_the_layer(const Instance *instance,
                                     VkDebugUtilsMessageTypeFlagsEXT types) {
    return types & MESSAGE_ADDRESS_BINDING && atomic_get32(&instance->has_sought_bindings) &&
           !atomic_get32(&instance->program_wants_bindings);
}

VKAPI_ATTR VkBool32 VKAPI_CALL delivery_relay(Severity severity,
                                              VkDebugUtilsMessageTypeFlagsEXT types,
                                              const VkDebugUtilsMessengerCallbackDataEXT *data,
                                              void *user_data) {
    const Messenger *messenger = user_data;
    if (!messenger->callback || is_binding_for_the_layer(messenger->instance, types) ||
        own_calls_caused(severity, data))
        return VK_FALSE;
    Enriched enriched;
    enrich(&enriched, messenger->instance, data);
    VkBool32 result =
        call(messenger, (Envelope){.severity = severity, .types = types, .data = &enriched.data});
    enriched_free(&enriched);
    return result;
}

VKAPI_ATTR VkBool32 VKAPI_CALL delivery_relay_report(VkDebugReportFlagsEXT flags,
                                                     VkDebugReportObjectTypeEXT type,
                                                     uint64_t handle, size_t location, int32_t code,
                                                     const char *prefix, const char *text,
                                                     void *user_data) {
    const Messenger *messenger = user_data;
    VkDebugUtilsObjectNameInfoEXT object = {.objectHandle = handle};
    for (size_t i = 0; type && i < registry_types_count; i++)
        if (registry_types[i].report_type == (int32_t)type)
            object.objectType = (VkObjectType)registry_types[i].object_type;
    VkDebugUtilsMessengerCallbackDataEXT data = {
        .pMessage = text, .objectCount = 1, .pObjects = &object};
    if (own_calls_caused(flags & VK_DEBUG_REPORT_ERROR_BIT_EXT ? SEVERITY_ERROR : SEVERITY_WARNING,
                         &data))
        return VK_FALSE;
    return messenger->report_callback(flags, type, handle, location, code, prefix, text,
                                      messenger->user_data);
}

static bool has_any_messenger(Instance *instance) {
    Messenger messenger;
    for (size_t i = 0; messengers_get(instance, i, &messenger); i++)
        if (messenger.handle || atomic_get32(&instance->is_in_transition))
            return true;
    return false;
}

VKAPI_ATTR VkBool32 VKAPI_CALL delivery_listen(Severity severity,
                                               VkDebugUtilsMessageTypeFlagsEXT types,
                                               const VkDebugUtilsMessengerCallbackDataEXT *data,
                                               void *user_data) {
    Instance *instance = user_data;
    bool is_loaders = data->pMessageIdName && strcmp(data->pMessageIdName, "Loader Message") == 0;
    if (!instance->owner.scope || (is_loaders && severity < SEVERITY_WARNING))
        return VK_FALSE;
    if (own_calls_caused(severity, data)) {
        own_calls_record(severity, types, data);
        return VK_FALSE;
    }
    Enriched enriched;
    enrich_with_our_labels(&enriched, instance, data);
    ResultName result;
    if (result_note_recognize((Envelope){.severity = severity, .types = types, .data = data},
                              &result))
        record(CAPTURE_SENDER_BELOW, SEVERITY_WARNING, &enriched, result.text);
    else
        record(CAPTURE_SENDER_BELOW, severity, &enriched, NULL);
    /* The printed path shows the regions in which the message arose. An inserted label is not a
     * region, so it is left out. */
    enriched.data.queueLabelCount -= enriched.of_queue.has_inserted;
    enriched.data.cmdBufLabelCount -= enriched.of_commands.has_inserted;
    /* The validation layer prints its messages only while there is no messenger. The layer's own
     * messenger stops that, so the layer prints them instead. */
    if (severity >= SEVERITY_WARNING && types & MESSAGE_VALIDATION && !has_any_messenger(instance))
        print((Envelope){.severity = severity, .types = types, .data = &enriched.data});
    enriched_free(&enriched);
    return VK_FALSE;
}
