/* Writes the messages, grouped by id, with the gravest groups first. */
#include "analysis/findings.h"
#include "cli/output/message_output.h"
#include "cli/page/parts.h"

enum {
    MOST_MESSAGES = 5000
};

static int compare_groups(const void *left, const void *right) {
    const LoggedMessage *a = ((const MessagesOfId *)left)->messages.items[0];
    const LoggedMessage *b = ((const MessagesOfId *)right)->messages.items[0];
    if (a->facts.severity != b->facts.severity)
        return COMPARE(b->facts.severity, a->facts.severity);
    /* Each text without an id is a group, and a flood of those must not push out an id. */
    return !a->id.size != !b->id.size ? COMPARE(b->id.size, a->id.size) : COMPARE(a, b);
}

static size_t count_listed(const MessagesOfId *group, size_t most) {
    return group->messages.count < most ? group->messages.count : most;
}

/* Returns how many messages each group may list, so that a flood of one id hides no other. */
static size_t find_share(const MessagesById *groups) {
    size_t share = MOST_MESSAGES;
    for (; share > 1; share = share * 3 / 4) {
        size_t total = 0;
        for (size_t i = 0; i < groups->count; i++)
            total += count_listed(&groups->items[i], share);
        if (total <= MOST_MESSAGES)
            break;
    }
    return share;
}

static void write_group(Page *page, const MessagesOfId *group, size_t listed) {
    uint64_t errors = 0;
    for (size_t i = 0; i < group->messages.count; i++)
        if (findings_is_error(page->recording, group->messages.items[i]))
            errors += group->messages.items[i]->count;
    json_object(page->json, NULL);
    json_number(page->json, "count", group->count);
    json_number(page->json, "errors", errors);
    json_number(page->json, "distinct", group->messages.count);
    json_number(page->json, "listed", listed);
    json_end_object(page->json);
}

static void write_message(Page *page, const LoggedMessage *message) {
    json_object(page->json, NULL);
    json_message(page->json, message);
    json_end_object(page->json);
    Bytes blocks = message->blocks;
    /* The objects of the Vulkan below Direct3D are not listed. */
    for (MessageObject mention; message->process->number < page->recording->processes.count &&
                                message_next_object(message, &blocks, &mention);)
        page_mention(page, mention.object);
}

/* A running program may have sent more since it was loaded. Only later ones are news to the page.
 */
static void note_latest(const Recording *recording, const MessageLog *log) {
    Process *process;
    for (size_t at = 0; (process = (Process *)recording_process_of_any_level(recording, at)); at++)
        for (size_t i = 0; process->is_running && i < log->list.count; i++)
            if (log->list.items[i].process == process &&
                log->list.items[i].last.ticks > process->last_listed_message)
                process->last_listed_message = log->list.items[i].last.ticks;
}

void page_messages(Page *page, Suppressions *suppressions) {
    MessageLog log;
    message_log_make(&log, page->recording, CAPTURE_SEVERITY_VERBOSE, FOLD_EQUAL);
    note_latest(page->recording, &log);
    /* The findings have counted the errors among these already. */
    suppressions->messages = 0;
    suppressions_filter_messages(suppressions, &log);
    MessagesById groups;
    message_log_group(&log, &groups);
    LIST_SORT(groups, compare_groups);
    size_t share = find_share(&groups);
    size_t shown = groups.count < MOST_MESSAGES ? groups.count : MOST_MESSAGES;
    json_array(page->json, "message_groups");
    for (size_t i = 0; i < shown; i++)
        write_group(page, &groups.items[i], count_listed(&groups.items[i], share));
    json_end_array(page->json);
    size_t written = 0;
    json_array(page->json, "messages");
    for (size_t at = 0; at < shown; at++)
        for (size_t i = 0; i < count_listed(&groups.items[at], share); i++, written++)
            write_message(page, groups.items[at].messages.items[i]);
    json_end_array(page->json);
    page_limit(page, "messages", log.list.count, written, "first and gravest", "distinct message");
    messages_by_id_free(&groups);
    message_log_free(&log);
}
