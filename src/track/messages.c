#include "track/messages.h"
#include "track/message_groups.h"
#include "track/names.h"

/* The first errors explain the later ones, so history must not push them out. */
enum {
    PINNED_ERRORS = 256,
    LARGEST_PINNED_ERROR = 16 << 10
};

void message_add_text(Message *message, CaptureBlockKind kind, const char *text) {
    if (text)
        blocks_add(&message->blocks, kind, 0, text, strlen(text));
}

void message_add_object(Message *message, CaptureMention mention, const char *name) {
    Text content = {0};
    text_append(&content, &mention, sizeof mention);
    text_append_string(&content, name ? name : "");
    if (content.failed)
        capture_note_fault(CAPTURE_FAULT_OUT_OF_MEMORY);
    else
        blocks_add(&message->blocks, CAPTURE_BLOCK_MESSAGE_OBJECT, 0, content.bytes,
                   content.length);
    text_free(&content);
}

void message_record(Message *message) {
    uint64_t earlier = atomic_add64(&capture_header->messages[message->facts.severity], 1);
    TrackerThread *thread = tracker_thread();
    if (thread) {
        message->facts.at = tracker_now(thread);
        message_groups_count(&message->facts, &message->blocks);
        bool is_pinned = message->facts.severity == CAPTURE_SEVERITY_ERROR &&
                         earlier < PINNED_ERRORS && message->blocks.length <= LARGEST_PINNED_ERROR;
        history_write(is_pinned ? history_pinned_lock()
                                : &thread->history[CAPTURE_HISTORY_MESSAGES],
                      CAPTURE_RECORD_MESSAGE, &message->facts, sizeof message->facts,
                      message->blocks.bytes, message->blocks.length);
        if (is_pinned)
            history_pinned_unlock();
    }
    text_free(&message->blocks);
}

void message_record_own(CaptureSeverity severity, const char *id, const TrackedObject *object,
                        const char *text) {
    Message message = {
        {.severity = (uint16_t)severity, CAPTURE_SENDER_GPUNAMES, message_id_number(id)}};
    Text name = {0};
    object_append_name(object, &name);
    message_add_text(&message, CAPTURE_BLOCK_MESSAGE_ID, id);
    message_add_text(&message, CAPTURE_BLOCK_MESSAGE_TEXT, text);
    message_add_object(
        &message, (CaptureMention){{object_id(object), object->object.handle}, object->object.type},
        text_string(&name));
    message_record(&message);
    text_free(&name);
}

/* FNV-1a. */
int32_t message_id_number(const char *id) {
    uint32_t hash = 2166136261U;
    for (; *id; id++)
        hash = (hash ^ (unsigned char)*id) * 16777619U;
    return (int32_t)(hash & INT32_MAX);
}
