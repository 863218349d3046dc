#include "analysis/messages.h"
#include "analysis/entity.h"

const char *const severity_words[CAPTURE_SEVERITY_COUNT] = {"verbose", "info", "warning", "error"};

/* Returns the blocks up to the end of the id and the text. */
static Bytes find_texts(LoggedMessage *message) {
    Bytes rest = message->blocks;
    Bytes head = {rest.data, 0};
    for (Block block; bytes_take_block(&rest, &block);) {
        if (block.kind != CAPTURE_BLOCK_MESSAGE_ID && block.kind != CAPTURE_BLOCK_MESSAGE_TEXT)
            continue;
        *(block.kind == CAPTURE_BLOCK_MESSAGE_ID ? &message->id : &message->text) = block.content;
        message->is_cut |= block.cut;
        head.size = (size_t)(rest.data - head.data);
    }
    return head;
}

bool message_parse(LoggedMessage *message, CaptureRecordKind kind, Bytes content) {
    if (kind != CAPTURE_RECORD_MESSAGE)
        return false;
    *message = (LoggedMessage){.count = 1};
    if (!bytes_take(&content, &message->facts, sizeof message->facts) ||
        message->facts.severity >= CAPTURE_SEVERITY_COUNT)
        return false;
    message->last = message->facts.at;
    message->blocks = content;
    find_texts(message);
    return true;
}

typedef struct Folder {
    MessageLog *log;
    const Process *process;
    CaptureSeverity least;
    Folding folding;
} Folder;

static bool fold_message(void *context, CaptureRecordKind kind, Bytes content) {
    const Folder *folder = context;
    MessageLog *log = folder->log;
    LoggedMessage message;
    if (!message_parse(&message, kind, content) || message.facts.severity < folder->least)
        return true;
    Bytes key = folder->folding == FOLD_EQUAL ? message.blocks : find_texts(&message);
    size_t index = intern(&log->contents, folder->process->id_base + message.facts.severity,
                          key.data, key.size);
    if (index == log->list.count) {
        message.process = folder->process;
        message.blocks.data =
            key.size == message.blocks.size
                ? log->contents.keys.items[index].text
                : arena_copy(&log->contents.arena, message.blocks.data, message.blocks.size);
        find_texts(&message);
        *LIST_PUSH(log->list) = message;
        return true;
    }
    LoggedMessage *first = &log->list.items[index];
    first->count++;
    if (message.facts.at.ticks < first->facts.at.ticks)
        first->facts.at = message.facts.at;
    if (message.last.ticks > first->last.ticks)
        first->last = message.last;
    return true;
}

static int compare_times(const void *left, const void *right) {
    const LoggedMessage *a = left;
    const LoggedMessage *b = right;
    if (a->process == b->process)
        return COMPARE(a->facts.at.ticks, b->facts.at.ticks);
    return COMPARE(a->process->id_base, b->process->id_base);
}

void message_log_make(MessageLog *log, const Recording *recording, CaptureSeverity least,
                      Folding folding) {
    *log = (MessageLog){0};
    for (size_t i = 0; i < recording->processes.count; i++) {
        Folder folder = {log, recording->processes.items[i], least, folding};
        process_scan(folder.process, fold_message, &folder);
    }
    LIST_SORT(log->list, compare_times);
}

void message_log_free(MessageLog *log) {
    free(log->list.items);
    interner_free(&log->contents);
}

uint64_t messages_ever(const Recording *recording, CaptureSeverity severity) {
    uint64_t count = 0;
    for (size_t i = 0; i < recording->processes.count; i++)
        count += recording->processes.items[i]->header.messages[severity];
    return count;
}

bool message_next_object(const LoggedMessage *message, Bytes *blocks, MessageObject *object) {
    Block block;
    if (!blocks_next(blocks, CAPTURE_BLOCK_MESSAGE_OBJECT, &object->facts, sizeof object->facts,
                     &block))
        return false;
    const Process *process = message->process;
    object->entity = process_entity(process, object->facts.object.id);
    object->type =
        object->facts.type < PROCESS_MAX_TYPES ? process->types[object->facts.type].name : NULL;
    object->name = block.content;
    return true;
}
