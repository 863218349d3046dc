/* The context of a crash report: the last messages, and the objects that were destroyed last. */
#include "base/units.h"
#include "cli/output/outline.h"
#include "model/messages.h"
#include "model/object.h"

enum {
    LAST_EVENTS = 5
};

static uint64_t crash_ticks(const Crash *crash) {
    return crash->incident ? crash->incident->facts.at.ticks : UINT64_MAX;
}

/* Fills `last` with the latest first, and returns how many it has. There may be millions. */
static size_t find_destroyed_last(const Crash *crash, const Object *last[LAST_EVENTS + 1]) {
    const Process *process = crash->process;
    size_t count = 0;
    for (size_t i = process->objects.count; i-- > 0;) {
        const Object *object = &process->objects.items[i];
        if (object->state != STATE_DESTROYED || object->ended.ticks > crash_ticks(crash))
            continue;
        size_t at = count;
        for (; at > 0 && last[at - 1]->ended.ticks <= object->ended.ticks; at--)
            last[at] = last[at - 1];
        last[at] = object;
        count += count < LAST_EVENTS;
    }
    return count;
}

static int compare_last(const void *left, const void *right) {
    return COMPARE(((const LoggedMessage *)left)->last.ticks,
                   ((const LoggedMessage *)right)->last.ticks);
}

static void outline_messages(Outline *outline, const Crash *crash) {
    Process *process = (Process *)crash->process;
    MessageLog log;
    message_log_make(&log, &(Recording){.processes = {.items = &process, .count = 1}},
                     CAPTURE_SEVERITY_INFO, FOLD_EQUAL_TEXT);
    size_t kept = 0;
    for (size_t i = 0; i < log.list.count; i++)
        if (log.list.items[i].facts.at.ticks <= crash_ticks(crash))
            log.list.items[kept++] = log.list.items[i];
    log.list.count = kept;
    LIST_SORT(log.list, compare_last);
    if (kept)
        outline_add(outline, 0, TONE_HEADING, "last messages");
    for (size_t i = kept > LAST_EVENTS ? kept - LAST_EVENTS : 0; i < kept; i++) {
        const LoggedMessage *message = &log.list.items[i];
        outline_add(outline, 1, TONE_PLAIN, "%s %s: %s", severity_words[message->facts.severity],
                    outline_excerpt(outline, message->id), outline_excerpt(outline, message->text));
    }
    message_log_free(&log);
}

void outline_last_events(Outline *outline, const Crash *crash) {
    const Process *process = crash->process;
    outline_messages(outline, crash);
    const Object *destroyed[LAST_EVENTS + 1];
    size_t count = find_destroyed_last(crash, destroyed);
    if (count)
        outline_add(outline, 0, TONE_HEADING, "destroyed last");
    for (size_t i = count; i-- > 0;) {
        const Object *object = destroyed[i];
        outline_add(outline, 1, TONE_PLAIN, "%s, at %s, frame %u", outline_mention(outline, object),
                    duration_text(process_ns(process, object->ended.ticks)).text,
                    object->ended.frame)
            ->object = object;
    }
}
