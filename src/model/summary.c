#include "model/summary.h"
#include "capture/resolution.h"

static void add_attribute(Text *attributes, CaptureBlockKind kind, const void *content,
                          size_t size) {
    CaptureBlock block = capture_block(kind, size, 0);
    text_append(attributes, &block, sizeof block);
    text_append(attributes, content, size);
}

static Object *make_object(Process *process, const SummaryGroup *group, uint64_t count,
                           CaptureObjectChange amounts) {
    const CaptureObjectKey *key = &group->facts.key;
    Text attributes = {0};
    if (key->traits & CAPTURE_GROUP_HOLDS_MEMORY)
        add_attribute(&attributes, CAPTURE_BLOCK_MEMORY, &(CaptureMemory){.heap = key->heap},
                      sizeof(CaptureMemory));
    if (key->traits & CAPTURE_GROUP_BOUND)
        add_attribute(&attributes, CAPTURE_BLOCK_BINDING,
                      &(CaptureBinding){.size = amounts.bound_bytes}, sizeof(CaptureBinding));
    Object *object = arena_take(&process->arena, sizeof *object);
    /* No recorded object has an id with this bit. */
    const uint64_t id_bit = (uint64_t)1 << 62;
    *object = (Object){.facts = {.id = id_bit | group->facts.number,
                                 .created = {.ticks = group->facts.first},
                                 .size = amounts.bytes,
                                 .stack = key->stack,
                                 .usage = key->usage,
                                 .flags = key->flags,
                                 .type = key->type},
                       .ended = {.ticks = group->facts.last},
                       .process = process,
                       .name = key->traits & CAPTURE_GROUP_NAMED ? group->name : NULL,
                       .attributes = {.data = arena_copy(&process->arena, must_string(&attributes),
                                                         attributes.length),
                                      .size = attributes.length},
                       .summarized_count = count,
                       .state = STATE_DESTROYED};
    text_free(&attributes);
    return object;
}

void summary_objects_at(Process *process, uint64_t ticks, ObjectList *list) {
    for (size_t at = 0; at < process->summary.count; at++) {
        const SummaryGroup *group = &process->summary.items[at];
        CaptureObjectChange sum = {0};
        for (size_t i = 0; i < group->changes.count && ticks < group->facts.last; i++) {
            const CaptureObjectChange *change = &group->changes.items[i];
            if (change->ticks > ticks)
                continue;
            sum.count += change->count;
            sum.bytes += change->bytes;
            sum.bound_bytes += change->bound_bytes;
        }
        /* Inside an interval, threads that raced can leave a sum below zero. */
        if ((int32_t)sum.count > 0 && (int64_t)(sum.bytes | sum.bound_bytes) >= 0)
            *LIST_PUSH(*list) = make_object(process, group, sum.count, sum);
    }
}

void summary_objects_ever(Process *process, ObjectList *list) {
    for (size_t i = 0; i < process->summary.count; i++) {
        const SummaryGroup *group = &process->summary.items[i];
        if (group->facts.count)
            *LIST_PUSH(*list) = make_object(process, group, group->facts.count,
                                            (CaptureObjectChange){.bytes = group->facts.bytes});
    }
}

SummaryInterval summary_interval_at(const Process *process, uint64_t ticks, uint32_t frame) {
    CaptureResolution widest = {0};
    for (size_t i = 0; i < process->summary.count; i++) {
        const CaptureObjectGroup *group = &process->summary.items[i].facts;
        if (ticks < group->first || ticks >= group->last || ticks == process->header.peak_ticks)
            continue;
        if (group->resolution.time_shift > widest.time_shift)
            widest.time_shift = group->resolution.time_shift;
        if (group->resolution.frame_level > widest.frame_level)
            widest.frame_level = group->resolution.frame_level;
    }
    if (frame || !widest.time_shift)
        return (SummaryInterval){.frames = frame ? resolution_frames(widest) : 0};
    uint64_t start = process->header.start.ticks;
    return (SummaryInterval){.ns = process_ns(process, start + resolution_ticks(widest)) -
                                   process_ns(process, start)};
}

uint64_t summary_object_count(const Process *process) {
    uint64_t count = 0;
    for (size_t i = 0; i < process->summary.count; i++)
        count += process->summary.items[i].facts.count;
    return count;
}
