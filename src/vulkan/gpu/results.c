#include "vulkan/gpu/results.h"
#include "progress/timing.h"

static bool read_on_host(const Device *device, VkQueryPool pool, uint32_t first, uint32_t count,
                         uint64_t *raw) {
    return device->next.vkGetQueryPoolResults(device->handle, pool, first, count,
                                              count * sizeof *raw, raw, sizeof *raw,
                                              VK_QUERY_RESULT_64_BIT) == VK_SUCCESS;
}

typedef struct Reading {
    Submission submission;
    Runway *runway;
    const Flight *flight;
} Reading;

static bool read_mark(Runway *runway, const Flight *flight, size_t index, uint64_t *raw) {
    const Mark *mark = marks_at(&flight->marks, index);
    Probes *probes = runway->probes;
    if (!runway->abilities.resets_on_host) {
        *raw = ((const volatile uint64_t *)(flight_results(runway, flight) + 1))[index];
        return true;
    }
    os_lock(&probes->host_lock);
    bool is_intact = probes->host_resets[mark->slot / SLOTS_PER_BLOCK] ==
                         ((const uint32_t *)(const void *)flight->host_resets.bytes)[index] &&
                     read_on_host(probes->device, probes_pool_of(probes, mark->slot),
                                  mark->slot % SLOTS_PER_POOL, 1, raw);
    os_unlock(&probes->host_lock);
    return is_intact;
}

static void read_timestamps(const Submission *submission, Timestamps *timestamps) {
    Runway *runway = ((const Reading *)submission)->runway;
    const Flight *flight = ((const Reading *)submission)->flight;
    uint64_t raw[2];
    if (!runway->abilities.resets_on_host) {
        timestamps->begin = flight_results(runway, flight)->begin;
        timestamps->end = flight_results(runway, flight)->end;
    } else if (read_on_host(runway->probes->device, flight->queries, 0, 2, raw)) {
        timestamps->begin = raw[0];
        timestamps->end = raw[1];
    } else {
        return;
    }
    for (size_t i = 0; i < marks_count(&flight->marks); i++) {
        const Mark *mark = marks_at(&flight->marks, i);
        uint32_t label = mark->position / 2 - 1;
        if (!mark->kind || label >= flight->label_count)
            continue;
        timestamps->untimed[label] = mark->untimed;
        if (mark->untimed == TIMED && !read_mark(runway, flight, i, &timestamps->labels[label]))
            timestamps->untimed[label] = CAPTURE_UNTIMED_OVERWRITTEN;
    }
}

static bool calibrate(const QueueState *queue, uint64_t *ticks) {
    const Probes *probes = ((const Runway *)queue)->probes;
    VkCalibratedTimestampInfoEXT info = {.sType = VK_STRUCTURE_TYPE_CALIBRATED_TIMESTAMP_INFO_EXT,
                                         .timeDomain = VK_TIME_DOMAIN_DEVICE_EXT};
    uint64_t deviation;
    return probes->get_calibrated && probes->get_calibrated(probes->device->handle, 1, &info, ticks,
                                                            &deviation) == VK_SUCCESS;
}

bool results_record_times(Runway *runway, const Flight *flight) {
    static const ProgressBackend backend = {.read_timestamps = read_timestamps,
                                            .calibrate = calibrate};
    static DeviceState device = {.backend = &backend};
    runway->state.device = &device;
    Reading reading = {.submission = {.queue = &runway->state,
                                      .blocks = flight->blocks,
                                      .event = flight->event,
                                      .submitted_ns = flight->submitted_ns,
                                      .label_count = flight->label_count,
                                      .untimed = flight->untimed,
                                      .follows_gap = flight->follows_gap},
                       .runway = runway,
                       .flight = flight};
    return timing_record(&reading.submission);
}
