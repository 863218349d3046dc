#include "cli/page/pulse.h"
#include "base/text.h"

enum {
    MOST_KEPT_BYTES = 16 << 20,
    MOST_FRAMES = 500,
    MOST_GAPS = 20,
    MOST_MESSAGES = 20,
    LONGEST_TEXT = 400,
    MOST_PROCESSES = 20,
};

/* Between two polls that lie further apart, memory and objects are shown as not known. */
static const uint64_t longest_pause_ns = 5000000000;

/* Of very many frames, it writes the longest of every so many. */
static void write_frames(Json *json, const FollowedFile *file) {
    const NewFrames *frames = &file->frames;
    size_t size = frames->list.count ? (frames->list.count - 1) / MOST_FRAMES + 1 : 1;
    json_object(json, NULL);
    json_number(json, "process", file->process->number);
    json_number(json, "last", file->last_present.frame);
    json_array(json, "buckets");
    for (size_t first = 0, end; first < frames->list.count; first = end) {
        const NewFrame *longest = &frames->list.items[first];
        for (end = first + 1; end < first + size && end < frames->list.count; end++)
            if (frames->list.items[end].duration_ns > longest->duration_ns)
                longest = &frames->list.items[end];
        json_array(json, NULL);
        json_number(json, NULL, longest->number);
        json_number(json, NULL, longest->start_ns);
        json_number(json, NULL, longest->duration_ns);
        json_number(json, NULL, end - first);
        json_end_array(json);
    }
    json_end_array(json);
    json_array(json, "gaps");
    for (size_t i = 0; i < frames->gaps.count && i < MOST_GAPS; i++) {
        /* The last one stands for all that are left. */
        size_t last = i + 1 < MOST_GAPS ? i : frames->gaps.count - 1;
        json_array(json, NULL);
        json_number(json, NULL, frames->gaps.items[i].first);
        json_number(json, NULL, frames->gaps.items[last].last);
        json_end_array(json);
    }
    json_end_array(json);
    json_end_object(json);
}

static void write_cut(Json *json, const char *key, Bytes text) {
    text.size = utf8_cut(text.data, text.size, LONGEST_TEXT);
    json_text(json, key, text);
}

/* Lists the gravest, with one for each id, and counts all. */
static void write_messages(Json *json, const NewMessages *messages) {
    MessagesById groups;
    message_log_group(&messages->log, &groups);
    uint64_t counts[CAPTURE_SEVERITY_COUNT] = {0};
    size_t written = 0;
    json_array(json, "messages");
    for (unsigned severity = CAPTURE_SEVERITY_COUNT; severity-- > 0;) {
        for (size_t i = 0; i < groups.count; i++) {
            const LoggedMessage *first = groups.items[i].messages.items[0];
            if (first->facts.severity != severity)
                continue;
            counts[severity] += groups.items[i].count;
            if (written++ >= MOST_MESSAGES)
                continue;
            json_object(json, NULL);
            json_string(json, "severity", severity_words[severity]);
            write_cut(json, "id", first->id);
            write_cut(json, "text", first->text);
            json_number(json, "frame", first->facts.at.frame);
            json_number(json, "count", groups.items[i].count);
            json_end_object(json);
        }
    }
    json_end_array(json);
    json_object(json, "message_counts");
    for (CaptureSeverity severity = 0; severity < CAPTURE_SEVERITY_COUNT; severity++)
        if (counts[severity])
            json_number(json, severity_words[severity], counts[severity]);
    if (messages->dropped)
        json_number(json, "dropped", messages->dropped);
    json_end_object(json);
    messages_by_id_free(&groups);
}

static bool has_frames(const Follower *follower, const FollowedFile *file) {
    return (file->frames.list.count || file->frames.gaps.count) && follower_counts(follower, file);
}

/* A record can be read one poll after the one that saw its change. */
static bool has_news(const Follower *follower) {
    for (size_t i = 0; i < follower->processes.count; i++)
        if (has_frames(follower, &follower->processes.items[i]->file))
            return true;
    return follower->has_changed || follower->messages.log.list.count;
}

void updates_add(Updates *updates, Follower *follower, Suppressions *suppressions) {
    updates->is_full = updates->size > MOST_KEPT_BYTES;
    if (updates->is_full || !has_news(follower))
        return;
    const FollowedTotals *totals = &follower->totals;
    Json json = {0};
    json_object(&json, NULL);
    json_number_or_null(&json, "at_ns", follower->at_ns, totals->is_running);
    json_number_or_null(&json, "unseen_from_ns", follower->previous_ns,
                        follower->at_ns > follower->previous_ns + longest_pause_ns);
    json_number(&json, "bytes", totals->bytes);
    json_number_or_null(&json, "objects", totals->objects, follower->has_counted_objects);
    json_array(&json, "frames");
    for (size_t i = 0; i < follower->processes.count; i++)
        if (has_frames(follower, &follower->processes.items[i]->file))
            write_frames(&json, &follower->processes.items[i]->file);
    json_end_array(&json);
    suppressions_filter_messages(suppressions, &follower->messages.log);
    write_messages(&json, &follower->messages);
    json_end_object(&json);
    *LIST_PUSH(updates->list) =
        (Bytes){.data = arena_copy(&updates->arena, json.text.bytes, json.text.length),
                .size = json.text.length};
    updates->size += json.text.length;
    json_finish(&json);
}

void updates_free(Updates *updates) {
    free(updates->list.items);
    arena_free(&updates->arena);
    *updates = (Updates){0};
}

/* These have started or ended since the latest reading. */
static void write_processes(Json *json, const Follower *follower) {
    size_t count = 0;
    json_array(json, "processes");
    for (size_t i = 0; i < follower->processes.count; i++) {
        const FollowedFile *file = &follower->processes.items[i]->file;
        if (!follower_counts(follower, file) ||
            (file->process && file->process->is_running == file->is_running) ||
            count++ >= MOST_PROCESSES)
            continue;
        json_object(json, NULL);
        json_number(json, "pid", file->header.pid);
        json_string(json, "program", file->header.program);
        json_bool(json, "running", file->is_running);
        json_end_object(json);
    }
    json_end_array(json);
    json_number(json, "process_count", count);
}

void pulse_write(Json *json, const Follower *follower, const Updates *updates, uint64_t known) {
    const FollowedTotals *totals = &follower->totals;
    uint64_t incidents = follower->at_reading.incidents;
    json_handle(json, "stamp", totals->stamp);
    json_bool(json, "running", totals->is_running);
    json_number(json, "frames", totals->running_frames);
    json_number(json, "bytes", totals->bytes);
    json_number(json, "objects", totals->objects);
    json_number(json, "frame_count", totals->frames);
    json_number(json, "peak_bytes", totals->peak_bytes);
    json_bool(json, "stale", follower_is_stale(follower));
    json_bool(json, "thorough", follower->counts_at_each_poll);
    json_number(json, "incidents",
                totals->incidents > incidents ? totals->incidents - incidents : 0);
    write_processes(json, follower);
    json_array(json, "updates");
    for (uint64_t i = known; i < updates->list.count; i++)
        json_verbatim(json, NULL, updates->list.items[i]);
    json_end_array(json);
}
