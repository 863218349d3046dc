#include "analysis/series.h"
#include "model/object.h"

typedef struct Sampler {
    Series *series; /* holds the changes from one sample to the next, at first */
    const Process *process;
    bool has_ended_early;     /* Others went on, without what it had left behind. */
    CaptureObjectGroup group; /* The summary's changes are those of the group before them. */
} Sampler;

static void change(const Sampler *sampler, uint64_t ticks, uint64_t objects, uint64_t bytes) {
    Series *series = sampler->series;
    uint64_t ns = process_ns(sampler->process, ticks);
    uint64_t sample = ns > series->first_ns ? (ns - series->first_ns - 1) / series->step_ns + 1 : 0;
    if (sample < SERIES_SAMPLES) {
        series->objects[sample] += objects;
        series->bytes[sample] += bytes;
    }
}

static void add_life(const Sampler *sampler, const CaptureObject *facts, Bytes blocks,
                     const CaptureMoment *end) {
    Block block;
    uint64_t bytes = blocks_next(&blocks, CAPTURE_BLOCK_MEMORY, NULL, 0, &block) ? facts->size : 0;
    change(sampler, facts->created.ticks, 1, bytes);
    CaptureMoment exit = {.ticks = sampler->process->last_ticks};
    if (!end && sampler->has_ended_early)
        end = &exit;
    if (end)
        change(sampler, end->ticks > facts->created.ticks ? end->ticks : facts->created.ticks,
               UINT64_MAX, 0 - bytes);
}

static bool sample_live_object(void *context, const CaptureObject *facts, Bytes blocks) {
    Bytes rest = blocks;
    Block block;
    CaptureMoment leaked;
    add_life(context, facts, blocks,
             blocks_next(&rest, CAPTURE_BLOCK_LEAKED, &leaked, sizeof leaked, &block) ? &leaked
                                                                                      : NULL);
    return true;
}

static void add_summary_change(const Sampler *sampler, const CaptureObjectChange *step) {
    change(sampler, step->ticks, (uint64_t)(int64_t)(int32_t)step->count,
           sampler->group.key.traits & CAPTURE_GROUP_HOLDS_MEMORY ? step->bytes : 0);
}

static bool sample_record(void *context, CaptureRecordKind kind, Bytes content) {
    Sampler *sampler = context;
    CaptureDestroy destroy;
    uint64_t number;
    if (kind == CAPTURE_RECORD_DESTROY && bytes_take(&content, &destroy, sizeof destroy))
        add_life(sampler, &destroy.object, content, &destroy.destroyed);
    else if (kind == CAPTURE_RECORD_OBJECT_GROUP)
        bytes_take(&content, &sampler->group, sizeof sampler->group);
    else if (kind == CAPTURE_RECORD_OBJECT_CHANGES && bytes_take(&content, &number, sizeof number))
        for (CaptureObjectChange step; bytes_take(&content, &step, sizeof step);)
            add_summary_change(sampler, &step);
    return true;
}

static void sample_file(Sampler *sampler) {
    CaptureVisitor visitor = {.context = sampler,
                              .live_object = sample_live_object,
                              .record = sample_record,
                              .skipped_kinds = ~(1U << CAPTURE_HISTORY_OBJECTS)};
    process_read(sampler->process, visitor);
}

static void sample_loaded(Sampler *sampler) {
    const Process *process = sampler->process;
    for (size_t i = 0; i < process->objects.count; i++) {
        const Object *object = &process->objects.items[i];
        bool has_ended = object->state != STATE_LIVE && object->ended.ticks != TICKS_END;
        add_life(sampler, &object->facts, object->attributes, has_ended ? &object->ended : NULL);
    }
    for (size_t at = 0; at < process->summary.count; at++) {
        const SummaryGroup *group = &process->summary.items[at];
        sampler->group = group->facts;
        for (size_t i = 0; i < group->changes.count; i++)
            add_summary_change(sampler, &group->changes.items[i]);
    }
}

static Series *make(const Recording *recording, void (*sample)(Sampler *sampler)) {
    Series *series = must_allocate(1, sizeof *series);
    uint64_t last_ns = 0;
    for (size_t i = 0; i < recording->processes.count; i++) {
        const Process *process = recording->processes.items[i];
        uint64_t horizon = process->header.version == 1 && process->header.horizon_ticks
                               ? process_ns(process, process->header.horizon_ticks)
                               : 0;
        uint64_t last = process_ns(process, process->last_ticks);
        series->first_ns = horizon > series->first_ns ? horizon : series->first_ns;
        last_ns = last > last_ns ? last : last_ns;
    }
    series->step_ns =
        (last_ns > series->first_ns ? last_ns - series->first_ns : 0) / (SERIES_SAMPLES - 1) + 1;
    for (size_t i = 0; i < recording->processes.count; i++) {
        const Process *process = recording->processes.items[i];
        Sampler sampler = {.series = series,
                           .process = process,
                           .has_ended_early = !process->is_running &&
                                              process_ns(process, process->last_ticks) < last_ns};
        sample(&sampler);
    }
    for (size_t i = 1; i < SERIES_SAMPLES; i++) {
        series->objects[i] += series->objects[i - 1];
        series->bytes[i] += series->bytes[i - 1];
    }
    return series;
}

Series *series_make(const Recording *recording) {
    return make(recording, sample_file);
}

Series *series_make_of_loaded(const Recording *recording) {
    return make(recording, sample_loaded);
}
