#include "analysis/memory/moments.h"
#include "analysis/memory/bindings.h"
#include "model/object.h"

typedef struct Survey {
    ObjectList objects;
    LIST_OF(uint64_t) changes; /* Once there are too many, no more are added. */
    double lives;              /* This is the sum of all their lives, in ticks. */
} Survey;

void memory_moments_want(MemoryMoments *moments, uint64_t ticks) {
    *LIST_PUSH(moments->list) = (MemoryMoment){.ticks = ticks, .is_wanted = true};
}

static void note_changes(Survey *survey, const Object *object, const Bindings *bindings) {
    for (size_t i = 0; i < bindings->count; i++) {
        *LIST_PUSH(survey->changes) = bindings->items[i].ticks;
        if (bindings->items[i].unbound_ticks)
            *LIST_PUSH(survey->changes) = bindings->items[i].unbound_ticks;
    }
    if (!bindings->count || object_role(object) == CAPTURE_ROLE_MEMORY)
        *LIST_PUSH(survey->changes) = object->facts.created.ticks;
    if (object->state != STATE_LIVE)
        *LIST_PUSH(survey->changes) = object->ended.ticks;
}

static Survey survey_process(const Process *process, size_t most_changes) {
    Survey survey = {0};
    Bindings bindings = {0};
    for (size_t i = 0; i < process->objects.count; i++) {
        Object *object = &process->objects.items[i];
        CaptureMemory where;
        if (!object->attributes.size)
            continue;
        bindings.count = 0;
        bindings_add_ever(&bindings, object);
        if (!bindings.count &&
            !object_attribute(object, CAPTURE_BLOCK_MEMORY, &where, sizeof where))
            continue;
        *LIST_PUSH(survey.objects) = object;
        uint64_t end = object->state == STATE_DESTROYED ? object->ended.ticks : process->last_ticks;
        if (end > object->facts.created.ticks)
            survey.lives += (double)(end - object->facts.created.ticks);
        if (survey.changes.count <= most_changes)
            note_changes(&survey, object, &bindings);
    }
    free(bindings.items);
    return survey;
}

static void spread_moments(MemoryMoments *moments, const Survey *survey, size_t most,
                           size_t most_objects) {
    const Process *process = moments->process;
    /* Format 1 has no summary, so it knows nothing before its horizon. */
    uint64_t horizon = process->header.version == 1 ? process->header.horizon_ticks : 0;
    uint64_t first = horizon ? horizon : process->header.start.ticks;
    uint64_t span = process->last_ticks > first ? process->last_ticks - first : 1;
    double affordable =
        (double)most_objects / (survey->lives / (double)span + (double)process->summary.count + 1);
    size_t count = affordable < (double)most ? (size_t)affordable + 1 : most;
    *LIST_PUSH(moments->list) = (MemoryMoment){.ticks = first};
    if (survey->changes.count <= most &&
        survey->changes.count * survey->objects.count <= most_objects &&
        !process_horizon(process, CAPTURE_HISTORY_OBJECTS)) {
        for (size_t i = 0; i < survey->changes.count; i++)
            *LIST_PUSH(moments->list) = (MemoryMoment){.ticks = survey->changes.items[i]};
        return;
    }
    for (size_t i = 1; i < count; i++)
        *LIST_PUSH(moments->list) = (MemoryMoment){.ticks = first + span / count * i};
    moments->step_ns = process_ns(process, first + span / count) - process_ns(process, first) + 1;
}

/* Of two at one time, a wanted one comes first. */
static int compare_moments(const void *left, const void *right) {
    const MemoryMoment *a = left;
    const MemoryMoment *b = right;
    return a->ticks != b->ticks ? COMPARE(a->ticks, b->ticks) : COMPARE(b->is_wanted, a->is_wanted);
}

size_t memory_moments_find(const MemoryMoments *moments, uint64_t ticks) {
    size_t low = 0;
    for (size_t high = moments->list.count; high - low > 1;) {
        size_t middle = low + (high - low) / 2;
        *(moments->list.items[middle].ticks <= ticks ? &low : &high) = middle;
    }
    return low;
}

static void add_to_moments(MemoryMoments *moments, Object *object) {
    MemoryMoment *end = moments->list.items + moments->list.count;
    MemoryMoment *at =
        moments->list.items + memory_moments_find(moments, object->facts.created.ticks);
    for (at += at->ticks < object->facts.created.ticks;
         at < end && at->ticks != TICKS_END && object_is_alive_at(object, at->ticks); at++)
        *LIST_PUSH(at->alive) = object;
    /* What has leaked is there again at the end. */
    if (end[-1].ticks == TICKS_END && object_is_alive_at(object, TICKS_END))
        *LIST_PUSH(end[-1].alive) = object;
}

void memory_moments_fill(MemoryMoments *moments, size_t most, size_t most_objects) {
    Survey survey = survey_process(moments->process, most);
    if (most)
        spread_moments(moments, &survey, most, most_objects);
    LIST_SORT(moments->list, compare_moments);
    size_t kept = 0;
    for (size_t i = 0; i < moments->list.count; i++)
        if (!kept || moments->list.items[kept - 1].ticks != moments->list.items[i].ticks)
            moments->list.items[kept++] = moments->list.items[i];
    moments->list.count = kept;
    for (size_t i = 0; kept && i < survey.objects.count; i++)
        add_to_moments(moments, survey.objects.items[i]);
    free(survey.objects.items);
    free(survey.changes.items);
}

void memory_moments_free(MemoryMoments *moments) {
    for (size_t i = 0; i < moments->list.count; i++)
        free(moments->list.items[i].alive.items);
    free(moments->list.items);
}
