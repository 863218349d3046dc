#include "analysis/frames/frame_objects.h"
#include "model/object.h"

/* An adopted object was made at some earlier time. */
static size_t index_of_creation(const FrameTimes *times, const Object *object) {
    return object_has(object, CAPTURE_OBJECT_ADOPTED)
               ? times->count
               : frame_times_index_of(times, object->facts.created);
}

FrameObjects *frame_objects_count(const FrameTimes *times) {
    const Process *process = times->process;
    FrameObjects *counts = must_allocate(times->count + 1, sizeof *counts);
    for (size_t i = 0; i < process->objects.count; i++) {
        const Object *object = &process->objects.items[i];
        counts[index_of_creation(times, object)].created++;
        if (object->state == STATE_DESTROYED)
            counts[frame_times_index_of(times, object->ended)].destroyed++;
    }
    uint64_t horizon = process_horizon(process, CAPTURE_HISTORY_OBJECTS);
    for (size_t i = 0; i < times->count; i++) {
        const CaptureMoment *end = &process->presents.items[i];
        bool has_start = !end->frame || (i > 0 && end[-1].frame + 1 == end->frame);
        counts[i].knows_created = has_start && (i ? end[-1].ticks : 0) >= horizon;
        counts[i].knows_destroyed =
            counts[i].knows_created || (has_start && process_keeps_frame(process, end->frame));
    }
    return counts;
}

void frame_objects_made(const FrameTimes *times, size_t index, ObjectList *list) {
    const Process *process = times->process;
    for (size_t i = 0; i < process->objects.count; i++)
        if (index_of_creation(times, &process->objects.items[i]) == index)
            *LIST_PUSH(*list) = &process->objects.items[i];
}

ObjectList *frame_objects_made_in_each(const FrameTimes *times, const FrameIndexes *chosen) {
    const Process *process = times->process;
    ObjectList *lists = must_allocate(chosen->count, sizeof *lists);
    uint32_t *places = must_allocate(times->count + 1, sizeof *places); /* They count from 1. */
    for (size_t i = 0; i < chosen->count; i++)
        places[chosen->items[i]] = (uint32_t)i + 1;
    for (size_t i = 0; i < process->objects.count; i++) {
        uint32_t place = places[index_of_creation(times, &process->objects.items[i])];
        if (place)
            *LIST_PUSH(lists[place - 1]) = &process->objects.items[i];
    }
    free(places);
    return lists;
}
