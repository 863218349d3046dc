#include "analysis/totals.h"
#include "analysis/sweep.h"
#include "model/object.h"

static uint64_t shared_peak(const Recording *recording) {
    SweepSteps steps = {0};
    for (size_t at = 0; at < recording->processes.count; at++) {
        const Process *process = recording->processes.items[at];
        for (size_t i = 0; i < process->objects.count; i++) {
            const Object *object = &process->objects.items[i];
            CaptureMemory where;
            if (object_attribute(object, CAPTURE_BLOCK_MEMORY, &where, sizeof where))
                sweep_add(&steps, object, object->facts.created.ticks, TICKS_END,
                          object_size(object) & INT64_MAX);
        }
    }
    uint64_t peak = sweep_peak(&steps).amount;
    free(steps.items);
    return peak;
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
