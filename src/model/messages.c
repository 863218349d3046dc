#include "model/messages.h"
#include "model/object.h"

const char *const severity_words[CAPTURE_SEVERITY_COUNT] = {
    [CAPTURE_SEVERITY_VERBOSE] = "verbose",
    [CAPTURE_SEVERITY_INFO] = "info",
    [CAPTURE_SEVERITY_WARNING] = "warning",
    [CAPTURE_SEVERITY_ERROR] = "error",
};

/* Returns the blocks up to the end of the id and the text. */
static Bytes find_texts(LoggedMessage *message) {
    Bytes rest = message->blocks;
    Bytes head = {.data = rest.data, .size = 0};
    for (Block block; bytes_take_block(&rest, &block);) {
        if (block.kind != CAPTURE_BLOCK_MESSAGE_ID && block.kind != CAPTURE_BLOCK_MESSAGE_TEXT)
            continue;
        *(block.kind == CAPTURE_BLOCK_MESSAGE_ID ? &message->id : &message->text) = block.content;
        message->is_cut |= block.cut;
        head.size = (size_t)(rest.data - head.data);
    }
    return head;
}

static bool parse(LoggedMessage *message, Bytes content) {
    *message = (LoggedMessage){.count = 1};
    if (!bytes_take(&content, &message->facts, sizeof message->facts) ||
        message->facts.severity >= CAPTURE_SEVERITY_COUNT)
        return false;
    message->last = message->facts.at;
    message->blocks = content;
    find_texts(message);
    return true;
}

bool message_parse(LoggedMessage *message, CaptureRecordKind kind, Bytes content) {
    return kind == CAPTURE_RECORD_MESSAGE && parse(message, content);
}

typedef struct MessageGroup {
    CaptureMessageGroup facts;
    Bytes sample;
    uint64_t kept; /* How many of its messages the capture still has. */
} MessageGroup;

/* Reads the messages of one process into the log. */
typedef struct LogReader {
    MessageLog *log;
    const Process *process;
    CaptureSeverity least;
    Folding folding;
    LIST_OF(MessageGroup) groups;
    IdMap group_index;
    Arena samples;
} LogReader;

static void add_repeat(LoggedMessage *first, const LoggedMessage *repeat) {
    first->count += repeat->count;
    if (repeat->facts.at.ticks < first->facts.at.ticks)
        first->facts.at = repeat->facts.at;
    if (repeat->last.ticks > first->last.ticks)
        first->last = repeat->last;
}

/* Messages fold only within one process, severity and likeness. This number tells those apart. */
static uint64_t class_of(const Process *process, const LoggedMessage *message) {
    return process->id_base + message->facts.severity +
           (uint64_t)CAPTURE_SEVERITY_COUNT * message->likeness;
}

void message_log_add(MessageLog *log, const Process *process, LoggedMessage message,
                     Folding folding) {
    Bytes key = folding == FOLD_EQUAL ? message.blocks : find_texts(&message);
    size_t index = intern(&log->contents, class_of(process, &message), key.data, key.size);
    if (index == log->list.count) {
        message.process = process;
        message.blocks.data =
            key.size == message.blocks.size
                ? log->contents.keys.items[index].text
                : arena_copy(&log->contents.arena, message.blocks.data, message.blocks.size);
        find_texts(&message);
        *LIST_PUSH(log->list) = message;
        return;
    }
    add_repeat(&log->list.items[index], &message);
}

static MessageGroup *group_numbered(LogReader *reader, uint32_t number) {
    size_t index = id_map_add(&reader->group_index, number, reader->groups.count);
    return index == reader->groups.count ? LIST_PUSH(reader->groups) : &reader->groups.items[index];
}

static bool read_record(void *context, CaptureRecordKind kind, Bytes content) {
    LogReader *reader = context;
    CaptureMessageGroup facts;
    if (kind == CAPTURE_RECORD_MESSAGE_GROUP && bytes_take(&content, &facts, sizeof facts) &&
        facts.likeness < CAPTURE_LIKENESS_COUNT)
        group_numbered(reader, facts.number)->facts = facts;
    LoggedMessage message;
    if ((kind != CAPTURE_RECORD_MESSAGE && kind != CAPTURE_RECORD_MESSAGE_SAMPLE) ||
        !parse(&message, content) || message.facts.severity < reader->least)
        return true;
    Bytes blocks = message.blocks;
    Block block = {0};
    bool has_group = blocks_next(&blocks, CAPTURE_BLOCK_MESSAGE_GROUP, NULL, 0, &block);
    MessageGroup *group = group_numbered(reader, has_group ? block.aux : 0);
    if (kind == CAPTURE_RECORD_MESSAGE_SAMPLE) {
        group->sample = (Bytes){.data = arena_copy(&reader->samples, content.data, content.size),
                                .size = content.size};
    } else {
        group->kept++;
        message_log_add(reader->log, reader->process, message, reader->folding);
    }
    return true;
}

/* The recorder counts each message in a group of similar ones, and keeps the first as a sample.
 * That sample stands in for the messages of the group that history has dropped. */
static void add_dropped(const LogReader *reader) {
    for (size_t i = 0; reader->process->header.horizon_ticks && i < reader->groups.count; i++) {
        const MessageGroup *group = &reader->groups.items[i];
        LoggedMessage message;
        if (group->facts.count <= group->kept || !parse(&message, group->sample))
            continue;
        message.count = group->facts.count - group->kept;
        message.last = group->facts.last;
        message.likeness = (CaptureLikeness)group->facts.likeness;
        message_log_add(reader->log, reader->process, message, reader->folding);
    }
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
    const Process *process;
    for (size_t i = 0; (process = recording_process_of_any_level(recording, i)); i++) {
        LogReader reader = {.log = log, .process = process, .least = least, .folding = folding};
        process_scan_kinds(process, 1U << CAPTURE_HISTORY_MESSAGES, read_record, &reader);
        add_dropped(&reader);
        free(reader.groups.items);
        id_map_free(&reader.group_index);
        arena_free(&reader.samples);
    }
    LIST_SORT(log->list, compare_times);
}

void message_log_fold_texts(MessageLog *log) {
    Interner texts = {0};
    for (size_t i = 0; i < log->list.count; i++) {
        LoggedMessage message = log->list.items[i];
        Bytes key = find_texts(&message);
        size_t known = texts.keys.count;
        size_t index = intern(&texts, class_of(message.process, &message), key.data, key.size);
        if (index == known)
            log->list.items[index] = message;
        else
            add_repeat(&log->list.items[index], &message);
    }
    log->list.count = texts.keys.count;
    interner_free(&texts);
}

void message_log_group(const MessageLog *log, MessagesById *groups) {
    memset(groups, 0, sizeof *groups);
    Interner ids = {0};
    for (size_t i = 0; i < log->list.count; i++) {
        const LoggedMessage *message = &log->list.items[i];
        uint64_t number = message->id.size ? message->facts.severity : CAPTURE_SEVERITY_COUNT + i;
        size_t index = intern(&ids, number, message->id.data, message->id.size);
        MessagesOfId *group = index == groups->count ? LIST_PUSH(*groups) : &groups->items[index];
        *LIST_PUSH(group->messages) = message;
        group->count += message->count;
    }
    interner_free(&ids);
}

void messages_by_id_free(MessagesById *groups) {
    for (size_t i = 0; i < groups->count; i++)
        free(groups->items[i].messages.items);
    free(groups->items);
}

void message_log_free(MessageLog *log) {
    free(log->list.items);
    interner_free(&log->contents);
}

uint64_t messages_ever(const Recording *recording, CaptureSeverity severity) {
    uint64_t count = 0;
    const Process *process;
    for (size_t i = 0; (process = recording_process_of_any_level(recording, i)); i++)
        count += process->header.messages[severity];
    return count;
}

bool message_next_object(const LoggedMessage *message, Bytes *blocks, MessageObject *mention) {
    Block block;
    if (!blocks_next(blocks, CAPTURE_BLOCK_MESSAGE_OBJECT, &mention->facts, sizeof mention->facts,
                     &block))
        return false;
    const Process *process = message->process;
    mention->object = process_object(process, mention->facts.object.id);
    mention->type =
        mention->facts.type < PROCESS_MAX_TYPES ? process->types[mention->facts.type].name : NULL;
    mention->name = block.content;
    return true;
}
