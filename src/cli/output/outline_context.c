/* The context of a crash report: the buffers at a fault's address, the last messages, and the
 * objects that were destroyed last. */
#include "base/units.h"
#include "cli/output/outline.h"
#include "model/messages.h"
#include "model/object.h"

#include <inttypes.h>

enum {
    LAST_EVENTS = 5,
    MOST_HOLDERS = 8
};

static uint64_t crash_ticks(const Crash *crash) {
    return crash->incident ? crash->incident->facts.at.ticks : UINT64_MAX;
}

static int compare_latest_end_first(const void *left, const void *right) {
    const Object *a = *(Object *const *)left;
    const Object *b = *(Object *const *)right;
    return COMPARE(b->state == STATE_LIVE ? UINT64_MAX : b->ended.ticks,
                   a->state == STATE_LIVE ? UINT64_MAX : a->ended.ticks);
}

static void outline_holders(Outline *outline, const Crash *crash,
                            const CaptureFaultAddress *fault) {
    const Process *process = crash->process;
    uint64_t slack = fault->precision ? fault->precision - 1 : 0;
    ObjectList holders = {0};
    uint64_t address;
    for (size_t i = 0; i < process->objects.count; i++) {
        Object *object = &process->objects.items[i];
        if (object->facts.parent == crash->incident->facts.object &&
            object->facts.created.ticks <= crash_ticks(crash) &&
            object_attribute(object, CAPTURE_BLOCK_ADDRESS, &address, sizeof address) &&
            address <= (fault->address | slack) &&
            (fault->address & ~slack) < address + object->facts.size)
            *LIST_PUSH(holders) = object;
    }
    LIST_SORT(holders, compare_latest_end_first);
    for (size_t i = 0; i < holders.count && i < MOST_HOLDERS; i++) {
        const Object *object = holders.items[i];
        object_attribute(object, CAPTURE_BLOCK_ADDRESS, &address, sizeof address);
        const char *gone = "";
        if (object->state == STATE_DESTROYED && object->ended.ticks < crash_ticks(crash))
            gone = arena_printf(&outline->arena, ", destroyed %s earlier, in frame %u",
                                duration_text(process_ns(process, crash_ticks(crash)) -
                                              process_ns(process, object->ended.ticks))
                                    .text,
                                object->ended.frame);
        const char *place = fault->address - address < object->facts.size
                                ? arena_printf(&outline->arena, "at offset %" PRIu64 " of",
                                               fault->address - address)
                                : "within its precision of";
        outline_add(outline, 2, TONE_HEADING, "%s %s (%s)%s", place,
                    outline_mention(outline, object), size_text(object->facts.size).text, gone)
            ->object = object;
    }
    if (!holders.count)
        outline_add(outline, 2, TONE_FAINT, "in no buffer that has a device address");
    free(holders.items);
}

void outline_faults(Outline *outline, const Crash *crash) {
    static const char *const kinds[] = {"fault",
                                        "invalid read",
                                        "invalid write",
                                        "invalid execution",
                                        "instruction pointer",
                                        "invalid instruction pointer",
                                        "faulting instruction"};
    Bytes blocks = crash->incident->blocks;
    for (Block block; bytes_take_block(&blocks, &block);) {
        CaptureFaultAddress fault;
        if (block.kind == CAPTURE_BLOCK_MESSAGE_TEXT && block.content.size)
            outline_add(outline, 1, TONE_PLAIN, "the driver says: %s",
                        outline_excerpt(outline, block.content));
        if (block.kind != CAPTURE_BLOCK_FAULT || !bytes_take(&block.content, &fault, sizeof fault))
            continue;
        outline_add(outline, 1, TONE_PLAIN, "%s at 0x%" PRIx64 " (precision %s)",
                    kinds[fault.kind < sizeof kinds / sizeof *kinds ? fault.kind : 0],
                    fault.address, size_text(fault.precision).text);
        outline_holders(outline, crash, &fault);
    }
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
    ObjectList destroyed = {0};
    for (size_t i = 0; i < process->objects.count; i++)
        if (process->objects.items[i].state == STATE_DESTROYED &&
            process->objects.items[i].ended.ticks <= crash_ticks(crash))
            *LIST_PUSH(destroyed) = &process->objects.items[i];
    LIST_SORT(destroyed, compare_latest_end_first);
    if (destroyed.count)
        outline_add(outline, 0, TONE_HEADING, "destroyed last");
    for (size_t i = destroyed.count < LAST_EVENTS ? destroyed.count : LAST_EVENTS; i-- > 0;) {
        const Object *object = destroyed.items[i];
        outline_add(outline, 1, TONE_PLAIN, "%s, at %s, frame %u", outline_mention(outline, object),
                    duration_text(process_ns(process, object->ended.ticks)).text,
                    object->ended.frame)
            ->object = object;
    }
    free(destroyed.items);
}
