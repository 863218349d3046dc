#include "vulkan/debug_utils/enrich.h"
#include "track/describe.h"
#include "track/names.h"
#include "vulkan/adapters.h"
#include "vulkan/command_buffers.h"
#include "vulkan/lifetimes.h"
#include "vulkan/queues.h"
#include "vulkan/types.h"

#include <stdlib.h>

/* Two devices may use the same handle values. If the message lists a device, its handles are looked
 * up in that device's scope. Otherwise this returns 0. */
static Scope scope_of_named_device(const VkDebugUtilsMessengerCallbackDataEXT *data) {
    for (uint32_t i = 0; i < data->objectCount; i++) {
        const Device *device =
            data->pObjects[i].objectType == VK_OBJECT_TYPE_DEVICE
                ? device_by_handle((VkDevice)(uintptr_t)data->pObjects[i].objectHandle)
                : NULL;
        if (device)
            return device->owner.scope;
    }
    return 0;
}

static const TrackedObject *find_locked(const IndexShard *shard, const Instance *instance,
                                        ObjectKey key) {
    const TrackedObject *found = index_find_locked(shard, key);
    if (found)
        return found;
    for (const TrackedObject *other = NULL;
         (other = index_next_with_handle_locked(shard, key.handle, other));) {
        if (other->object.type != key.type || instance_of_scope(other->scope) != instance)
            continue;
        if (found && found->scope != other->scope)
            return NULL;
        found = found ? found : other;
    }
    const TrackerThread *thread = found ? NULL : tracker_thread();
    const TrackedObject *dying = thread ? thread->dying : NULL;
    bool is_dying = dying && dying->object.handle == key.handle && dying->object.type == key.type;
    return is_dying ? dying : found;
}

/* Copies the open labels and the inserted one into one allocation, with their texts after them.
 * Returns their count. */
static uint32_t copy_labels(KnownLabels *known, const LabelList *list) {
    Label inserted = {.length = 0};
    bool has_inserted = label_list_inserted(list, &inserted);
    uint32_t open_count = atomic_get32(&list->open_count);
    OpenLabel *open = open_count ? calloc(open_count, sizeof *open) : NULL;
    has_inserted &= open || !open_count;
    open_count = open ? label_list_copy_open(list, open, open_count) : 0;
    uint32_t count = open_count + has_inserted;
    size_t size = count * (sizeof *known->labels + 1) + inserted.length;
    for (uint32_t i = 0; i < open_count; i++)
        size += label_in_blocks(&list->blocks, &open[i]).length;
    VkDebugUtilsLabelEXT *labels = count ? calloc(1, size) : NULL;
    *known =
        (KnownLabels){.is_known = true, .has_inserted = labels && has_inserted, .labels = labels};
    count = labels ? count : 0;
    char *text = labels ? (char *)(labels + count) : NULL;
    for (uint32_t i = 0; i < count; i++) {
        Label label = i < open_count ? label_in_blocks(&list->blocks, &open[i]) : inserted;
        labels[i].sType = VK_STRUCTURE_TYPE_DEBUG_UTILS_LABEL_EXT;
        labels[i].pLabelName = memcpy(text, label.text, label.length);
        memcpy(labels[i].color, label.color, sizeof labels[i].color);
        text += label.length + 1;
    }
    free(open);
    return count;
}

/* While the shard is locked, no other thread can destroy the object and release its companion. */
static void add_labels_locked(Enriched *enriched, const TrackedObject *object) {
    VkDebugUtilsMessengerCallbackDataEXT *data = &enriched->data;
    Queue *queue = object->object.type == TYPE_VkQueue ? object_companion(object) : NULL;
    if (queue && !data->queueLabelCount) {
        os_lock(&queue->tracked.lock);
        data->queueLabelCount = copy_labels(&enriched->of_queue, &queue->tracked.queue_labels);
        os_unlock(&queue->tracked.lock);
        data->pQueueLabels = enriched->of_queue.labels;
    }
    CommandBuffer *commands =
        object->object.type == TYPE_VkCommandBuffer ? object_companion(object) : NULL;
    if (commands && !data->cmdBufLabelCount) {
        os_lock(&commands->lock);
        data->cmdBufLabelCount = copy_labels(&enriched->of_commands, &commands->labels);
        os_unlock(&commands->lock);
        data->pCmdBufLabels = enriched->of_commands.labels;
    }
}

/* Whether a name that a sender below gives is one that --auto-name made up. The object has no name
 * from the program. */
static bool was_handed_down(const char *name, ObjectKey key, bool is_tracked) {
    Text text = {0};
    bool was = is_tracked;
    if (!was) {
        text_printf(&text, "%s" AUTO_NAME_SITE, tracker_type_name(key.type));
        was = text.length && strncmp(name, text.bytes, text.length) == 0;
    }
    if (!was)
        was = object_was_destroyed(key, &text) && !text.length;
    text_free(&text);
    return was;
}

static void enrich_object(Enriched *enriched, const Instance *instance, uint32_t index,
                          Scope scope) {
    VkDebugUtilsObjectNameInfoEXT *info = &enriched->objects[index];
    Mention *mention = &enriched->mentions[index];
    ObjectKey key = {
        .handle = info->objectHandle, .type = types_find(info->objectType), .scope = scope};
    mention->facts = (CaptureMention){
        .object = {0, key.handle}, .type = key.type, .api_type = (uint32_t)info->objectType};
    key.handle = types_plain_handle(key.type, key.handle);
    if (key.type == TYPE_VkPhysicalDevice && key.handle &&
        !owned_object(&instance->owner, key.type, key.handle))
        key.handle = adapters_unwrap_physical_device(key.handle);
    bool lacks_name = !info->pObjectName || !*info->pObjectName;

    IndexShard *shard = index_lock(key.handle);
    const TrackedObject *object = find_locked(shard, instance, key);
    if (object) {
        mention->facts.object.id = object_id(object);
        add_labels_locked(enriched, object);
    }
    if (object && lacks_name)
        object_append_name_locked(object, &mention->name);
    bool may_be_auto_named = instance->settings.auto_name && !(object && object->name);
    index_unlock(shard);
    if (may_be_auto_named && lacks_name)
        mention->is_auto_name = relative_append_best_name(
            (CaptureRelative){.id = mention->facts.object.id, .handle = key.handle},
            &mention->name);
    else if (may_be_auto_named && enriched->is_from_below)
        mention->is_auto_name = was_handed_down(info->pObjectName, key, object != NULL);
    if (mention->name.length)
        info->pObjectName = mention->name.bytes;
}

static void enrich_objects(Enriched *enriched, Instance *instance,
                           const VkDebugUtilsMessengerCallbackDataEXT *data) {
    uint32_t count = data->pObjects ? data->objectCount : 0;
    if (!count || !instance->owner.scope)
        return;
    enriched->objects = malloc(count * sizeof *enriched->objects);
    enriched->mentions = enriched->objects ? calloc(count, sizeof *enriched->mentions) : NULL;
    if (!enriched->mentions) {
        capture_note_fault(CAPTURE_FAULT_OUT_OF_MEMORY);
        return;
    }
    enriched->data.pObjects =
        memcpy(enriched->objects, data->pObjects, count * sizeof *data->pObjects);
    Scope scope = scope_of_named_device(data);
    for (uint32_t i = 0; i < count; i++)
        enrich_object(enriched, instance, i, scope);
}

void enrich(Enriched *enriched, Instance *instance,
            const VkDebugUtilsMessengerCallbackDataEXT *data) {
    *enriched = (Enriched){.data = *data};
    enrich_objects(enriched, instance, data);
}

void enrich_with_our_labels(Enriched *enriched, Instance *instance,
                            const VkDebugUtilsMessengerCallbackDataEXT *data) {
    *enriched = (Enriched){.data = *data, .is_from_below = true};
    enriched->data.queueLabelCount = enriched->data.cmdBufLabelCount = 0;
    enrich_objects(enriched, instance, data);
    if (!enriched->of_queue.is_known) {
        enriched->data.queueLabelCount = data->queueLabelCount;
        enriched->data.pQueueLabels = data->pQueueLabels;
    }
    if (!enriched->of_commands.is_known) {
        enriched->data.cmdBufLabelCount = data->cmdBufLabelCount;
        enriched->data.pCmdBufLabels = data->pCmdBufLabels;
    }
}

void enriched_free(Enriched *enriched) {
    for (uint32_t i = 0; enriched->mentions && i < enriched->data.objectCount; i++)
        text_free(&enriched->mentions[i].name);
    free(enriched->mentions);
    free(enriched->objects);
    free(enriched->of_queue.labels);
    free(enriched->of_commands.labels);
}
