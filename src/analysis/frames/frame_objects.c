#include "analysis/frames/frame_objects.h"
#include "model/object.h"

/* An adopted object was made at some earlier time. */
static size_t index_of_creation(const FrameTimes *times, const Object *object) {
    return object_has(object, CAPTURE_OBJECT_ADOPTED)
               ? times->count
               : frame_times_index_of(times, object->facts.created);
}

static void note_what_is_known(const Process *process, size_t index, FrameObjects *counts) {
    const CaptureMoment *end = &process->presents.items[index];
    bool has_start = !end->frame || (index > 0 && end[-1].frame + 1 == end->frame);
    counts->knows_created = has_start && (index ? end[-1].ticks : 0) >=
                                             process_horizon(process, CAPTURE_HISTORY_OBJECTS);
    counts->knows_destroyed =
        counts->knows_created || (has_start && process_keeps_frame(process, end->frame));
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
    for (size_t i = 0; i < times->count; i++)
        note_what_is_known(process, i, &counts[i]);
    return counts;
}

FrameContents *frame_contents_find(const FrameTimes *times, const FrameIndexes *chosen) {
    const Process *process = times->process;
    FrameContents *contents = must_allocate(chosen->count, sizeof *contents);
    uint32_t *places = must_allocate(times->count + 1, sizeof *places); /* They count from 1. */
    for (size_t i = 0; i < chosen->count; i++) {
        places[chosen->items[i]] = (uint32_t)i + 1;
        note_what_is_known(process, chosen->items[i], &contents[i].counts);
    }
    for (size_t i = 0; i < process->objects.count; i++) {
        Object *object = &process->objects.items[i];
        uint32_t place = places[index_of_creation(times, object)];
        if (place) {
            *LIST_PUSH(contents[place - 1].made) = object;
            contents[place - 1].counts.created++;
        }
        if (object->state == STATE_DESTROYED &&
            (place = places[frame_times_index_of(times, object->ended)]))
            contents[place - 1].counts.destroyed++;
    }
    free(places);
    return contents;
}
