#include "d3d/messages/layer_message.h"
#include "capture/format_automatic.h"
#include "track/describe.h"
#include "track/messages.h"

#include <stdlib.h>

enum {
    MOST_MENTIONS = 16
};

typedef struct Draft {
    Message message;
    CaptureMention mentions[MOST_MENTIONS];
    size_t mention_count;
    bool has_queue;
} Draft;

static CaptureSeverity severity_of(const LayerMessage *message) {
    switch (message->Severity) {
    case D3D11_MESSAGE_SEVERITY_CORRUPTION:
    case D3D11_MESSAGE_SEVERITY_ERROR:
        return CAPTURE_SEVERITY_ERROR;
    case D3D11_MESSAGE_SEVERITY_WARNING:
        return CAPTURE_SEVERITY_WARNING;
    case D3D11_MESSAGE_SEVERITY_INFO:
        return CAPTURE_SEVERITY_INFO;
    default:
        return CAPTURE_SEVERITY_VERBOSE;
    }
}

/* The regions of --passes are not the program's, so no message shows them. */
static void add_labels(Draft *draft, CaptureBlockKind kind, const LabelList *list) {
    for (uint32_t i = 0; i < list->open_count; i++) {
        Label label = label_list_open_at(list, i);
        if (capture_label_is_automatic(label.text, label.length))
            continue;
        blocks_add(&draft->message.blocks, kind, label_pack_color(label.color), label.text,
                   label.length);
    }
}

static void mention(Draft *draft, const TrackedObject *object) {
    for (size_t i = 0; i < draft->mention_count; i++)
        if (draft->mentions[i].object.id == object_id(object))
            return;
    if (draft->mention_count < MOST_MENTIONS)
        draft->mentions[draft->mention_count++] =
            (CaptureMention){.object = {.id = object_id(object), .handle = object->object.handle},
                             .type = object->object.type};
}

/* An immediate context's labels are those that it has submitted and not ended. */
static void add_subject(Draft *draft, const Tracked *subject) {
    mention(draft, subject->object);
    if (!subject->queue) {
        add_labels(draft, CAPTURE_BLOCK_OPEN_COMMAND_LABEL, &subject->labels);
        return;
    }
    os_lock(&subject->queue->event_lock);
    add_labels(draft, CAPTURE_BLOCK_OPEN_COMMAND_LABEL, &subject->queue->command_labels);
    os_unlock(&subject->queue->event_lock);
}

/* The shard's lock keeps the object from being destroyed meanwhile. */
static void add_if_object(Draft *draft, uint64_t address) {
    IndexShard *shard = index_lock(address);
    const TrackedObject *object = index_next_with_handle_locked(shard, address, NULL);
    const Tracked *tracked = object ? tracked_of(object) : NULL;
    if (object)
        mention(draft, object);
    if (tracked && tracked->queue && !draft->has_queue) {
        draft->has_queue = true;
        os_lock(&tracked->queue->lock);
        add_labels(draft, CAPTURE_BLOCK_OPEN_QUEUE_LABEL, &tracked->queue->queue_labels);
        os_unlock(&tracked->queue->lock);
    }
    index_unlock(shard);
}

/* The layer gives no list of objects, but prints their addresses with all their digits. */
static void add_addresses(Draft *draft, const char *text) {
    for (const char *at = text; (at = strstr(at, "0x")); at += 2)
        if (strspn(at + 2, "0123456789abcdefABCDEF") == 2 * sizeof(void *))
            add_if_object(draft, strtoull(at + 2, NULL, 16));
}

void layer_message_record(const LayerMessage *message, int version, const Tracked *subject) {
    bool is_programs = message->Category == D3D11_MESSAGE_CATEGORY_APPLICATION_DEFINED;
    Draft draft = {.message.facts = {
                       .severity = (uint16_t)severity_of(message),
                       .sender = is_programs ? CAPTURE_SENDER_PROGRAM : CAPTURE_SENDER_BELOW,
                       .id_number = (int32_t)message->ID,
                   }};
    char id[32];
    snprintf(id, sizeof id, "D3D%d-%u", version, (unsigned)message->ID);
    message_add_text(&draft.message, CAPTURE_BLOCK_MESSAGE_ID, id);
    message_add_text(&draft.message, CAPTURE_BLOCK_MESSAGE_TEXT, message->pDescription);
    if (subject)
        add_subject(&draft, subject);
    if (message->pDescription)
        add_addresses(&draft, message->pDescription);
    Text name = {0};
    for (size_t i = 0; i < draft.mention_count; i++) {
        text_clear(&name);
        relative_append_best_name(draft.mentions[i].object, &name);
        message_add_object(&draft.message, draft.mentions[i], text_string(&name));
    }
    text_free(&name);
    message_record(&draft.message);
}
