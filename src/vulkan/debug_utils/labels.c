#include "vulkan/debug_utils/labels.h"
#include "base/text.h"
#include "vulkan/debug_utils/rules.h"
#include "vulkan/gpu/passes/regions.h"
#include "vulkan/queues.h"

#define CMD_BEGIN "vkCmdBeginDebugUtilsLabelEXT"
#define CMD_INSERT "vkCmdInsertDebugUtilsLabelEXT"
#define CMD_END "vkCmdEndDebugUtilsLabelEXT"
#define QUEUE_END "vkQueueEndDebugUtilsLabelEXT"

/* Returns a valid copy of the label. A label with no text is kept, as an empty one, so that the end
 * that follows it still has a begin. */
static VkDebugUtilsLabelEXT mend(const Device *device, const VkDebugUtilsLabelEXT *info,
                                 const char *command, Subject subject) {
    VkDebugUtilsLabelEXT mended = {
        .sType = VK_STRUCTURE_TYPE_DEBUG_UTILS_LABEL_EXT, .pNext = NULL, .pLabelName = ""};
    if (!info) {
        rules_report(device->instance, command, "pLabelInfo-parameter", subject,
                     "pLabelInfo is NULL");
        return mended;
    }
    rules_check_label(device->instance, info, subject);
    mended.pLabelName = info->pLabelName ? info->pLabelName : "";
    memcpy(mended.color, info->color, sizeof mended.color);
    return mended;
}

static inline Label label_of(const VkDebugUtilsLabelEXT *info) {
    return (Label){
        .text = info->pLabelName, .length = strlen(info->pLabelName), .color = info->color};
}

static inline void add_below(const Device *device, VkCommandBuffer handle, CaptureBlockKind kind,
                             const VkDebugUtilsLabelEXT *info) {
    PFN_vkCmdBeginDebugUtilsLabelEXT next = kind == CAPTURE_BLOCK_LABEL_BEGIN
                                                ? device->next.vkCmdBeginDebugUtilsLabelEXT
                                                : device->next.vkCmdInsertDebugUtilsLabelEXT;
    if (next)
        next(handle, info);
}

static OS_NOINLINE void add_under_lock(CommandBuffer *commands, CaptureBlockKind kind,
                                       Label label) {
    os_lock(&commands->lock);
    if (kind == CAPTURE_BLOCK_LABEL_BEGIN)
        label_list_begin(&commands->labels, &label);
    else
        label_list_insert(&commands->labels, &label);
    os_unlock(&commands->lock);
}

static OS_INLINE void add(CommandBuffer *commands, CaptureBlockKind kind, const Label *label,
                          const VkDebugUtilsLabelEXT *info) {
    if (commands->regions)
        regions_end_run(commands);
    if (kind != CAPTURE_BLOCK_LABEL_BEGIN || !label_list_try_begin(&commands->labels, label))
        add_under_lock(commands, kind, *label);
    add_below(commands->device, commands->handle, kind, info);
    if (commands->marks)
        marks_label(commands, kind);
}

static inline void end_below(const Device *device, VkCommandBuffer handle) {
    if (device->next.vkCmdEndDebugUtilsLabelEXT)
        device->next.vkCmdEndDebugUtilsLabelEXT(handle);
}

static OS_INLINE void end(CommandBuffer *commands) {
    bool was_begun_here = label_list_depth(&commands->labels) > 0;
    if (commands->regions)
        regions_end_run(commands);
    if (!label_list_try_end(&commands->labels)) {
        os_lock(&commands->lock);
        label_list_end(&commands->labels);
        os_unlock(&commands->lock);
    }
    if (commands->marks)
        marks_label(commands, CAPTURE_BLOCK_LABEL_END);
    if (was_begun_here || !commands->device->needs_balanced_labels)
        end_below(commands->device, commands->handle);
}

static void report_open_in_secondary(const CommandBuffer *commands) {
    Label innermost = {.text = "", .length = 0};
    Text name = {0};
    if (commands->labels.open_count)
        innermost = label_list_open_at(&commands->labels, commands->labels.open_count - 1);
    text_append_quoted(&name, innermost.text, innermost.length);
    rule_broken(
        commands->device->instance, "VUID-vkEndCommandBuffer-commandBuffer-01815",
        (Subject){.type = VK_OBJECT_TYPE_COMMAND_BUFFER, .handle = pointer_bits(commands->handle)},
        "vkEndCommandBuffer: the label %s is still open in a secondary command buffer",
        text_string(&name));
    text_free(&name);
}

void labels_finish(CommandBuffer *commands) {
    uint32_t depth = label_list_depth(&commands->labels);
    if (depth && commands->is_secondary)
        report_open_in_secondary(commands);
    for (; depth > 0; depth--) {
        if (commands->is_secondary)
            end(commands);
        else if (commands->device->needs_balanced_labels)
            end_below(commands->device, commands->handle);
    }
}

static bool check_state(const CommandBuffer *commands, const char *command, Subject subject) {
    Instance *instance = commands->device->instance;
    if (!commands->is_recording)
        rules_report(instance, command, "commandBuffer-recording", subject,
                     "the command buffer is not recording");
    else if (!commands->may_have_labels)
        rules_report(instance, command, "commandBuffer-cmdpool", subject,
                     "the command buffer's queue family supports no labels");
    return commands->is_recording && commands->may_have_labels;
}

void labels_add_checked(VkCommandBuffer handle, CaptureBlockKind kind,
                        const VkDebugUtilsLabelEXT *info, const char *command) {
    delivery_note_call(command);
    Subject subject = {.type = VK_OBJECT_TYPE_COMMAND_BUFFER, .handle = pointer_bits(handle)};
    CommandBuffer *commands = command_buffer_find(handle);
    const Device *device =
        commands ? commands->device : rules_check_untracked(handle, command, "commandBuffer");
    if (!device || (commands && !check_state(commands, command, subject)))
        return;
    VkDebugUtilsLabelEXT mended = mend(device, info, command, subject);
    Label label = label_of(&mended);
    if (commands)
        add(commands, kind, &label, &mended);
    else
        add_below(device, handle, kind, &mended);
}

void labels_end_checked(VkCommandBuffer handle, const char *command, const char *secondary_rule) {
    delivery_note_call(command);
    Subject subject = {.type = VK_OBJECT_TYPE_COMMAND_BUFFER, .handle = pointer_bits(handle)};
    CommandBuffer *commands = command_buffer_find(handle);
    if (!commands) {
        const Device *device = rules_check_untracked(handle, command, "commandBuffer");
        if (device)
            end_below(device, handle);
    } else if (!check_state(commands, command, subject)) {
        return;
    } else if (commands->is_secondary && !label_list_depth(&commands->labels)) {
        rules_report(commands->device->instance, command, secondary_rule, subject,
                     "no region is open in this secondary command buffer");
    } else {
        end(commands);
    }
}

/* The fast path, for a valid label in a tracked command buffer. */
static OS_INLINE void add_quickly(VkCommandBuffer handle, CaptureBlockKind kind,
                                  const VkDebugUtilsLabelEXT *info, const char *command) {
    CommandBuffer *commands = command_buffer_find(handle);
    if (commands && commands->is_recording && commands->may_have_labels && info &&
        info->sType == VK_STRUCTURE_TYPE_DEBUG_UTILS_LABEL_EXT && !info->pNext &&
        info->pLabelName) {
        delivery_note_call(command);
        Label label = label_of(info);
        if (utf8_is_valid_quick(label.text, label.length)) {
            add(commands, kind, &label, info);
            return;
        }
    }
    labels_add_checked(handle, kind, info, command);
}

VKAPI_ATTR void VKAPI_CALL layer_vkCmdBeginDebugUtilsLabelEXT(VkCommandBuffer handle,
                                                              const VkDebugUtilsLabelEXT *info) {
    add_quickly(handle, CAPTURE_BLOCK_LABEL_BEGIN, info, CMD_BEGIN);
}

VKAPI_ATTR void VKAPI_CALL layer_vkCmdInsertDebugUtilsLabelEXT(VkCommandBuffer handle,
                                                               const VkDebugUtilsLabelEXT *info) {
    add_quickly(handle, CAPTURE_BLOCK_LABEL_INSERT, info, CMD_INSERT);
}

VKAPI_ATTR void VKAPI_CALL layer_vkCmdEndDebugUtilsLabelEXT(VkCommandBuffer handle) {
    /* This path calls nothing that returns here, and so saves no registers. */
    CommandBuffer *commands = command_buffer_find_cached(handle);
    if (commands && commands->is_recording && !commands->marks && !commands->regions &&
        !delivery_is_in_any_callback() && label_list_try_end(&commands->labels))
        end_below(commands->device, handle);
    else
        labels_end_checked(handle, CMD_END, "commandBuffer-01913");
}

static void add_to_queue(VkQueue handle, CaptureBlockKind kind, const VkDebugUtilsLabelEXT *info,
                         const char *command) {
    delivery_note_call(command);
    Queue *queue = queue_find(handle);
    const Device *device = queue ? queue->device : rules_check_untracked(handle, command, "queue");
    if (!device)
        return;
    VkDebugUtilsLabelEXT mended =
        mend(device, info, command,
             (Subject){.type = VK_OBJECT_TYPE_QUEUE, .handle = pointer_bits(handle)});
    Label label = label_of(&mended);
    if (queue)
        tracked_queue_label(&queue->tracked, kind, &label);
    PFN_vkQueueBeginDebugUtilsLabelEXT next = kind == CAPTURE_BLOCK_LABEL_BEGIN
                                                  ? device->next.vkQueueBeginDebugUtilsLabelEXT
                                                  : device->next.vkQueueInsertDebugUtilsLabelEXT;
    if (next)
        next(handle, &mended);
}

VKAPI_ATTR void VKAPI_CALL layer_vkQueueBeginDebugUtilsLabelEXT(VkQueue handle,
                                                                const VkDebugUtilsLabelEXT *info) {
    add_to_queue(handle, CAPTURE_BLOCK_LABEL_BEGIN, info, "vkQueueBeginDebugUtilsLabelEXT");
}

VKAPI_ATTR void VKAPI_CALL layer_vkQueueInsertDebugUtilsLabelEXT(VkQueue handle,
                                                                 const VkDebugUtilsLabelEXT *info) {
    add_to_queue(handle, CAPTURE_BLOCK_LABEL_INSERT, info, "vkQueueInsertDebugUtilsLabelEXT");
}

VKAPI_ATTR void VKAPI_CALL layer_vkQueueEndDebugUtilsLabelEXT(VkQueue handle) {
    delivery_note_call(QUEUE_END);
    Queue *queue = queue_find(handle);
    const Device *device =
        queue ? queue->device : rules_check_untracked(handle, QUEUE_END, "queue");
    if (queue && !tracked_queue_label(&queue->tracked, CAPTURE_BLOCK_LABEL_END, NULL))
        rules_report(device->instance, QUEUE_END, "None-01911",
                     (Subject){.type = VK_OBJECT_TYPE_QUEUE, .handle = pointer_bits(handle)},
                     "no region is open on this queue");
    else if (device && device->next.vkQueueEndDebugUtilsLabelEXT)
        device->next.vkQueueEndDebugUtilsLabelEXT(handle);
}
