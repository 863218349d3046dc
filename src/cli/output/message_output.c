#include "cli/output/message_output.h"
#include "analysis/meaning.h"
#include "base/text.h"
#include "base/units.h"
#include "cli/output/terminal.h"
#include "model/object.h"
#include "model/stacks.h"

#include <inttypes.h>

enum {
    LONGEST_TEXT = 4000,
    INDENT = 4,
    LONGEST_NAME = 200
};

/* `data` is NULL if the message has no block of the kind. */
static Bytes find_text(const LoggedMessage *message, CaptureBlockKind kind) {
    Bytes blocks = message->blocks;
    Block block;
    return blocks_next(&blocks, kind, NULL, 0, &block) ? block.content : (Bytes){0};
}

static void json_labels(Json *json, const LoggedMessage *message, CaptureBlockKind kind) {
    Bytes blocks = message->blocks;
    for (Block block; blocks_next(&blocks, kind, NULL, 0, &block);)
        json_text(json, NULL, block.content);
}

static void json_objects(Json *json, const LoggedMessage *message) {
    json_array(json, "objects");
    Bytes blocks = message->blocks;
    for (MessageObject mention; message_next_object(message, &blocks, &mention);) {
        json_object(json, NULL);
        json_number_or_null(json, "id", process_id_of(message->process, mention.facts.object.id),
                            mention.facts.object.id != 0);
        json_string(json, "type", mention.type);
        json_handle(json, "handle", mention.facts.object.handle);
        json_text(json, "name", mention.name.size ? mention.name : (Bytes){0});
        json_string(json, "inferred_name", mention.object ? mention.object->inferred_name : NULL);
        json_end_object(json);
    }
    json_end_array(json);
}

void json_message(Json *json, const LoggedMessage *message) {
    static const char *const senders[] = {
        [CAPTURE_SENDER_BELOW] = "below",
        [CAPTURE_SENDER_PROGRAM] = "program",
        [CAPTURE_SENDER_GPUNAMES] = "gpunames",
    };
    json_text(json, "id", message->id);
    json_signed(json, "id_number", message->facts.id_number);
    json_string(json, "severity", severity_words[message->facts.severity]);
    json_text(json, "text", message->text);
    json_objects(json, message);
    json_array(json, "labels");
    json_labels(json, message, CAPTURE_BLOCK_OPEN_QUEUE_LABEL);
    json_labels(json, message, CAPTURE_BLOCK_OPEN_COMMAND_LABEL);
    json_end_array(json);
    json_array(json, "queue_labels");
    json_labels(json, message, CAPTURE_BLOCK_OPEN_QUEUE_LABEL);
    json_end_array(json);
    Bytes on_queue = find_text(message, CAPTURE_BLOCK_INSERTED_QUEUE_LABEL);
    Bytes in_commands = find_text(message, CAPTURE_BLOCK_INSERTED_COMMAND_LABEL);
    json_text(json, "inserted_label", in_commands.data ? in_commands : on_queue);
    json_text(json, "inserted_queue_label", on_queue);
    json_text(json, "result", find_text(message, CAPTURE_BLOCK_MESSAGE_RESULT));
    json_number(json, "count", message->count);
    json_string(json, "sender",
                message->facts.sender <= CAPTURE_SENDER_GPUNAMES ? senders[message->facts.sender]
                                                                 : NULL);
    json_number(json, "pid", message->process->header.pid);
    json_number(json, "thread", message->facts.at.thread);
    json_number(json, "first_frame", message->facts.at.frame);
    json_number(json, "last_frame", message->last.frame);
    json_number(json, "first_ns", process_ns(message->process, message->facts.at.ticks));
    json_number(json, "last_ns", process_ns(message->process, message->last.ticks));
    json_number(json, "process", message->process->number);
    if (message->likeness != CAPTURE_LIKENESS_EQUAL)
        json_bool(json, "summarized", true);
    if (message->is_cut)
        json_bool(json, "cut", true);
}

static void append_cut(Text *line, Bytes text, size_t longest, bool quoted) {
    size_t length = utf8_cut(text.data, text.size, longest);
    (quoted ? text_append_quoted : text_append_inert)(line, text.data, length);
    text_append_string(line, length < text.size ? "..." : "");
}

static void describe_object(const MessageObject *mention, Text *line) {
    if (mention->type)
        text_append_inert(line, mention->type, strlen(mention->type));
    else
        text_printf(line, "type %u", mention->facts.api_type);
    text_printf(line, " 0x%" PRIx64 " ", mention->facts.object.handle);
    const char *inferred = mention->object ? mention->object->inferred_name : NULL;
    text_append_string(line, mention->name.size ? "" : inferred ? "~" : "(unnamed)");
    if (mention->name.size || inferred)
        append_cut(line,
                   mention->name.size ? mention->name
                                      : (Bytes){.data = inferred, .size = strlen(inferred)},
                   LONGEST_NAME, true);
    if (mention->object && object_site(mention->object)) {
        Text place = {0};
        symbol_describe_place(object_site(mention->object), &place);
        text_append_string(line, ", created at ");
        text_append_inert(line, place.bytes, place.length);
        text_free(&place);
    }
}

static void describe_labels(const LoggedMessage *message, Text *line) {
    Bytes blocks = message->blocks;
    for (Block block; bytes_take_block(&blocks, &block);) {
        if (block.kind != CAPTURE_BLOCK_OPEN_QUEUE_LABEL &&
            block.kind != CAPTURE_BLOCK_OPEN_COMMAND_LABEL)
            continue;
        text_append_string(line, line->length ? " > " : "in ");
        append_cut(line, block.content, LONGEST_NAME, false);
    }
    const char *joint = line->length ? ", after " : "after ";
    blocks = message->blocks;
    for (Block block; bytes_take_block(&blocks, &block);) {
        if (block.kind != CAPTURE_BLOCK_INSERTED_QUEUE_LABEL &&
            block.kind != CAPTURE_BLOCK_INSERTED_COMMAND_LABEL)
            continue;
        text_append_string(line, joint);
        append_cut(line, block.content, LONGEST_NAME, true);
        joint = " and ";
    }
}

static void print_indented(FILE *stream, Text *line) {
    if (line->length)
        fprintf(stream, "    %s\n", must_string(line));
    text_clear(line);
}

void print_message(FILE *stream, const LoggedMessage *message) {
    static const Style styles[CAPTURE_SEVERITY_COUNT] = {
        [CAPTURE_SEVERITY_VERBOSE] = STYLE_FAINT,
        [CAPTURE_SEVERITY_INFO] = STYLE_PLAIN,
        [CAPTURE_SEVERITY_WARNING] = STYLE_WARNING,
        [CAPTURE_SEVERITY_ERROR] = STYLE_BAD,
    };
    Text line = {0};
    append_cut(&line,
               message->id.data ? message->id
                                : (Bytes){.data = "(no id)", .size = strlen("(no id)")},
               LONGEST_NAME, false);
    if (message->likeness != CAPTURE_LIKENESS_EQUAL)
        text_printf(&line, ", %s like this one, summarized", count_text(message->count).text);
    else if (message->count > 1)
        text_printf(&line, ", %s times", count_text(message->count).text);
    text_printf(&line,
                message->facts.at.frame == message->last.frame ? ", frame %u" : ", frames %u-%u",
                message->facts.at.frame, message->last.frame);
    terminal_clear_progress();
    fprintf(stream, "%s%s%s %s\n", terminal_style(stream, styles[message->facts.severity]),
            severity_words[message->facts.severity], terminal_style(stream, STYLE_PLAIN),
            must_string(&line));
    text_clear(&line);
    Text meaning = {0};
    meaning_append(&meaning, message->text);
    append_cut(&line, (Bytes){.data = must_string(&meaning), .size = meaning.length}, LONGEST_TEXT,
               false);
    text_free(&meaning);
    print_indented(stream, &line);
    if (find_text(message, CAPTURE_BLOCK_MESSAGE_RESULT).data)
        text_append_string(
            &line, "sent as an error, but it tells of a result that the program may handle");
    print_indented(stream, &line);
    Bytes blocks = message->blocks;
    for (MessageObject mention; message_next_object(message, &blocks, &mention);) {
        describe_object(&mention, &line);
        print_indented(stream, &line);
    }
    describe_labels(message, &line);
    print_indented(stream, &line);
    text_free(&line);
}

/* Breaks inert text at blanks. No character is wider than its bytes are many, so bytes count. */
static size_t print_wrapped(FILE *stream, const Text *text, int indent, size_t most_lines) {
    const size_t room = SUMMARY_COLUMNS - (size_t)indent;
    size_t lines = 0;
    for (Bytes rest = {.data = must_string(text), .size = text->length};
         rest.size && lines < most_lines;) {
        bool is_cut = ++lines == most_lines && rest.size > room;
        size_t length = utf8_cut(rest.data, rest.size, is_cut ? room - strlen("...") : room);
        size_t blank = length;
        while (!is_cut && length < rest.size && blank > room / 2 && rest.data[blank] != ' ')
            blank--;
        bool has_blank = !is_cut && length < rest.size && rest.data[blank] == ' ';
        length = has_blank ? blank : length;
        fprintf(stream, "%*s%.*s%s\n", indent, "", (int)length, rest.data, is_cut ? "..." : "");
        rest =
            (Bytes){.data = rest.data + length + has_blank, .size = rest.size - length - has_blank};
    }
    return lines;
}

/* Validation lists the command buffer or the device first, and what is wrong after it. */
static void describe_culprit(const LoggedMessage *message, Text *line) {
    MessageObject culprit = {0};
    Bytes blocks = message->blocks;
    for (MessageObject mention; message_next_object(message, &blocks, &mention);)
        if (mention.type)
            culprit = mention;
    if (!culprit.type)
        return;
    text_append_string(line, ": ");
    text_append_inert(line, culprit.type, strlen(culprit.type));
    if (culprit.name.size) {
        text_append_string(line, " ");
        append_cut(line, culprit.name, LONGEST_NAME, true);
    }
    if (culprit.object && object_site(culprit.object)) {
        Text place = {0};
        symbol_describe_place(object_site(culprit.object), &place);
        text_append_string(line, " from ");
        text_append_inert(line, place.bytes, place.length);
        text_free(&place);
    }
}

size_t print_message_briefly(FILE *stream, const LoggedMessage *message, uint64_t count,
                             size_t most_lines) {
    Text line = {0};
    Text meaning = {0};
    append_cut(&line, message->id.size ? message->id : bytes_of("(no id)"), LONGEST_NAME, false);
    if (count > 1)
        text_printf(&line, ", %s times", count_text(count).text);
    describe_culprit(message, &line);
    terminal_clear_progress();
    size_t lines = print_wrapped(stream, &line, INDENT / 2, 1);
    text_clear(&line);
    meaning_append(&meaning, message->text);
    append_cut(&line, (Bytes){.data = must_string(&meaning), .size = meaning.length}, LONGEST_TEXT,
               false);
    lines += print_wrapped(stream, &line, INDENT, most_lines - 1);
    text_free(&meaning);
    text_free(&line);
    return lines;
}
