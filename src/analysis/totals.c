#include "analysis/totals.h"
#include "model/object.h"

typedef struct MemoryChange {
    uint64_t ns;
    int64_t bytes;
} MemoryChange;

typedef LIST_OF(MemoryChange) MemoryChanges;

/* At one moment, what is freed comes before what is allocated. */
static int compare_changes(const void *left, const void *right) {
    const MemoryChange *a = left;
    const MemoryChange *b = right;
    return a->ns != b->ns ? COMPARE(a->ns, b->ns) : COMPARE(a->bytes, b->bytes);
}

static void add_changes(MemoryChanges *changes, const Process *process) {
    for (size_t i = 0; i < process->objects.count; i++) {
        const Object *object = &process->objects.items[i];
        CaptureMemory where;
        if (!object_attribute(object, CAPTURE_BLOCK_MEMORY, &where, sizeof where))
            continue;
        int64_t bytes = (int64_t)(object_size(object) & INT64_MAX);
        /* What a process leaves behind is freed when it ends. */
        uint64_t end = object->state != STATE_LIVE && object->ended.ticks < process->last_ticks
                           ? object->ended.ticks
                           : process->last_ticks;
        *LIST_PUSH(*changes) =
            (MemoryChange){.ns = process_ns(process, object->facts.created.ticks), .bytes = bytes};
        if (!process->is_running || object->state != STATE_LIVE)
            *LIST_PUSH(*changes) = (MemoryChange){.ns = process_ns(process, end), .bytes = -bytes};
    }
}

static uint64_t shared_peak(const Recording *recording) {
    MemoryChanges changes = {0};
    for (size_t i = 0; i < recording->processes.count; i++)
        add_changes(&changes, recording->processes.items[i]);
    LIST_SORT(changes, compare_changes);
    uint64_t held = 0;
    int64_t peak = 0;
    for (size_t i = 0; i < changes.count; i++) {
        held += (uint64_t)changes.items[i].bytes;
        peak = (int64_t)held > peak ? (int64_t)held : peak;
    }
    free(changes.items);
    return (uint64_t)peak;
}

Totals totals_make(const Recording *recording) {
    Totals totals = {.peak_bytes = recording->processes.count > 1 ? shared_peak(recording) : 0};
    uint64_t known = 0;
    uint64_t named = 0;
    for (size_t at = 0; at < recording->processes.count; at++) {
        const Process *process = recording->processes.items[at];
        known += process->objects.count;
        totals.objects += process->objects.count + process->header.dropped_objects;
        for (size_t i = 0; i < process->summary.count; i++) {
            const CaptureObjectGroup *group = &process->summary.items[i].facts;
            known += group->count;
            totals.objects += group->count;
            named += group->key.traits & CAPTURE_GROUP_NAMED ? group->count : 0;
        }
        totals.frames += process->header.frames;
        if (process->header.memory_peak > totals.peak_bytes)
            totals.peak_bytes = process->header.memory_peak;
        for (size_t i = 0; i < process->objects.count; i++)
            named += process->objects.items[i].name != NULL;
    }
    totals.named_percent = known ? (unsigned)(named * 100 / known) : 0;
    totals.has_names = named > 0;
    return totals;
}
