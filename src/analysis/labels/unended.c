#include "analysis/labels/unended.h"
#include "analysis/spans.h"
#include "base/pattern.h"
#include "base/text.h"
#include "base/units.h"

enum {
    /* No program nests one region in itself this often on purpose. */
    FEWEST_PILED_UP = 8,
    LONGEST_TEXT = 60
};

/* A record repeats the labels that are open, so a queue's last one of each kind tells all. */
typedef struct LastEvent {
    CaptureRecordKind kind;
    uint64_t serial;
    Text content;
} LastEvent;

typedef struct LastEvents {
    LIST_OF(LastEvent) list;
    IdMap by_queue_and_kind;
} LastEvents;

static bool keep_last(void *context, CaptureRecordKind kind, Bytes content) {
    LastEvents *events = context;
    CaptureQueueEvent event;
    Bytes rest = content;
    if ((kind != CAPTURE_RECORD_SUBMIT && kind != CAPTURE_RECORD_QUEUE_LABEL) ||
        !bytes_take(&rest, &event, sizeof event))
        return true;
    size_t index =
        id_map_add(&events->by_queue_and_kind, event.queue << 1 | (kind == CAPTURE_RECORD_SUBMIT),
                   events->list.count);
    LastEvent *last =
        index == events->list.count ? LIST_PUSH(events->list) : &events->list.items[index];
    if (event.serial >= last->serial) {
        last->kind = kind;
        last->serial = event.serial;
        text_clear(&last->content);
        text_append(&last->content, content.data, content.size);
    }
    return true;
}

/* Returns how often the pattern that is open most often is open. Of equals it takes the outermost.
 */
static size_t most_repeated(const LabelWalk *walk, Text *pattern) {
    Interner patterns = {0};
    size_t counts[CAPTURE_MAX_LABEL_DEPTH] = {0};
    size_t best = 0;
    for (size_t i = 0; i < walk->depth; i++) {
        text_clear(pattern);
        pattern_append(pattern, walk->open[i].text);
        size_t index = intern(&patterns, 0, must_string(pattern), pattern->length);
        best = ++counts[index] > counts[best] ? index : best;
    }
    text_clear(pattern);
    text_append(pattern, patterns.keys.items[best].text, patterns.keys.items[best].length);
    interner_free(&patterns);
    return counts[best];
}

static void note_open(Recording *recording, const Process *process, const LabelWalk *walk) {
    Text pattern = {0};
    Text queue = {0};
    size_t repeats = most_repeated(walk, &pattern);
    queue_title(process, walk->event.queue, &queue);
    if (repeats >= FEWEST_PILED_UP || !(process->is_running || process_ended_badly(process)))
        *LIST_PUSH(recording->notes) = arena_printf(
            &recording->arena, "the region \"%.*s\" is never ended on %s, which was left with %s",
            (int)utf8_cut(must_string(&pattern), pattern.length, LONGEST_TEXT),
            must_string(&pattern), must_string(&queue),
            counted(walk->depth + walk->hidden_depth, "open region").text);
    text_free(&pattern);
    text_free(&queue);
}

void unended_regions_note(Recording *recording) {
    LabelWalk *walk = must_allocate(1, sizeof *walk);
    for (size_t at = 0; at < recording->processes.count; at++) {
        const Process *process = recording->processes.items[at];
        LastEvents events = {0};
        process_scan_kinds(process, 1U << CAPTURE_HISTORY_QUEUES, keep_last, &events);
        label_walk_init(walk, process);
        for (size_t i = 0; i < events.list.count; i++) {
            Text *content = &events.list.items[i].content;
            if (label_walk_start(walk, events.list.items[i].kind,
                                 (Bytes){.data = must_string(content), .size = content->length})) {
                for (LabelStep step; label_walk_next(walk, &step);)
                    continue;
                if (walk->depth && !walk->is_cut)
                    note_open(recording, process, walk);
            }
            text_free(content);
        }
        free(events.list.items);
        id_map_free(&events.by_queue_and_kind);
    }
    free(walk);
}
