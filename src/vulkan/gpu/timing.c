#include "vulkan/gpu/flights.h"

#include <stdlib.h>

static const uint64_t calibration_interval_ns = 250000000;

/* Keeps times clear of the values that say why there is none. */
enum {
    FIRST_TIME = 1024
};

static uint64_t valid_mask(const Runway *runway) {
    uint32_t bits = runway->probes->device->families[runway->queue->family].timestampValidBits;
    return bits >= 64 ? UINT64_MAX : ((uint64_t)1 << bits) - 1;
}

static uint64_t time_of(const Runway *runway, uint64_t ticks) {
    return FIRST_TIME + (uint64_t)((double)ticks * runway->probes->ns_per_tick + 0.5);
}

/* Moves the clock on to the timestamp. One that lies a little back, as on GPUs that work in tiles,
 * counts as no time passed rather than as nearly a whole turn. */
static uint64_t advance(Runway *runway, uint64_t raw) {
    QueueClock *clock = &runway->clock;
    uint64_t mask = valid_mask(runway);
    uint64_t step = (raw - clock->raw) & mask;
    if (step < mask - (mask >> 6)) {
        clock->ticks += step;
        clock->raw = raw;
    }
    return time_of(runway, clock->ticks);
}

/* While the queue was idle its counter may have gone round unseen. The CPU's clock tells. */
static uint64_t advance_to_begin(Runway *runway, const Flight *flight, uint64_t raw) {
    QueueClock *clock = &runway->clock;
    uint64_t mask = valid_mask(runway);
    if (!clock->has_begun || mask == UINT64_MAX) {
        clock->raw = clock->has_begun ? clock->raw : raw;
        return advance(runway, raw);
    }
    clock->ticks += (raw - clock->raw) & mask;
    clock->raw = raw;
    double turn_ns = ((double)mask + 1) * runway->probes->ns_per_tick;
    double missing_ns = (double)((int64_t)(flight->submitted_ns - time_of(runway, clock->ticks)) -
                                 clock->least_offset);
    if (missing_ns > turn_ns / 2)
        clock->ticks += (uint64_t)(missing_ns / turn_ns + 0.5) * (mask + 1);
    return time_of(runway, clock->ticks);
}

/* The device's clock alone, between two readings of ours: that needs no host time domain. */
static void calibrate(Runway *runway, uint64_t now) {
    const Device *device = runway->probes->device;
    QueueClock *clock = &runway->clock;
    PFN_vkGetCalibratedTimestampsEXT get = device->next.vkGetCalibratedTimestampsEXT;
    if (!runway->probes->features.has_calibration || !get ||
        (clock->calibrated_ns && now - clock->calibrated_ns < calibration_interval_ns))
        return;
    VkCalibratedTimestampInfoEXT info = {VK_STRUCTURE_TYPE_CALIBRATED_TIMESTAMP_INFO_EXT, NULL,
                                         VK_TIME_DOMAIN_DEVICE_EXT};
    uint64_t raw;
    uint64_t deviation;
    uint64_t before = os_monotonic_ns();
    if (get(device->handle, 1, &info, &raw, &deviation) != VK_SUCCESS)
        return;
    uint64_t after = os_monotonic_ns();
    uint64_t time = time_of(runway, clock->ticks + ((raw - clock->raw) & valid_mask(runway)));
    clock->least_offset = (int64_t)(before - time);
    clock->most_offset = (int64_t)(after - time);
    clock->calibrated_ns = now;
}

/* A batch begins after it is submitted, and ends before it is seen to have. Where the bounds cross,
 * the clocks have drifted apart and the newer bound holds. */
static void bound_offset(QueueClock *clock, const Flight *flight, const CaptureTiming *timing,
                         uint64_t now) {
    int64_t least = (int64_t)(flight->submitted_ns - timing->begin);
    int64_t most = (int64_t)(now - timing->end);
    if (!clock->has_begun || least > clock->most_offset || most < clock->least_offset) {
        clock->least_offset = clock->has_begun && most < clock->least_offset ? most : least;
        clock->most_offset = most;
    }
    if (least > clock->least_offset && least <= most)
        clock->least_offset = least;
    if (most < clock->most_offset)
        clock->most_offset = most;
    clock->has_begun = true;
}

static bool read_on_host(const Device *device, VkQueryPool pool, uint32_t first, uint32_t count,
                         uint64_t *raw) {
    return device->next.vkGetQueryPoolResults(device->handle, pool, first, count,
                                              count * sizeof *raw, raw, sizeof *raw,
                                              VK_QUERY_RESULT_64_BIT) == VK_SUCCESS;
}

static uint64_t mark_time(Runway *runway, const Flight *flight, size_t index) {
    const Mark *mark = marks_at(&flight->marks, index);
    Probes *probes = runway->probes;
    if (mark->untimed != TIMED)
        return mark->untimed;
    if (!runway->abilities.resets_on_host)
        return advance(runway,
                       ((const volatile uint64_t *)(flight_results(runway, flight) + 1))[index]);
    uint64_t raw;
    os_lock(&probes->host_lock);
    bool is_intact = probes->host_resets[mark->slot / SLOTS_PER_BLOCK] ==
                         ((const uint32_t *)(const void *)flight->host_resets.bytes)[index] &&
                     read_on_host(probes->device, probes_pool_of(probes, mark->slot),
                                  mark->slot % SLOTS_PER_POOL, 1, &raw);
    os_unlock(&probes->host_lock);
    return is_intact ? advance(runway, raw) : CAPTURE_UNTIMED_OVERWRITTEN;
}

/* Fills in the batch's times, and one for each of its own labels. */
static void read_times(Runway *runway, const Flight *flight, CaptureTiming *timing,
                       uint64_t *times) {
    uint64_t now = os_monotonic_ns();
    uint64_t raw[2] = {0};
    uint8_t untimed = flight->untimed;
    if (untimed == TIMED && !runway->abilities.resets_on_host) {
        raw[0] = flight_results(runway, flight)->begin;
        raw[1] = flight_results(runway, flight)->end;
    } else if (untimed == TIMED &&
               !read_on_host(runway->probes->device, flight->queries, 0, 2, raw)) {
        untimed = CAPTURE_UNTIMED_NO_RESULT;
    }
    if (untimed == TIMED && (double)(now - flight->submitted_ns) >
                                (double)valid_mask(runway) * runway->probes->ns_per_tick * 0.98)
        untimed = CAPTURE_UNTIMED_WRAPPED;
    timing->begin = timing->end = untimed;
    for (uint32_t i = 0; i < flight->label_count; i++)
        times[i] = untimed == TIMED ? CAPTURE_UNTIMED_NO_RESULT : untimed;
    if (untimed != TIMED)
        return;
    timing->begin = advance_to_begin(runway, flight, raw[0]);
    for (size_t i = 0; i < marks_count(&flight->marks); i++) {
        const Mark *mark = marks_at(&flight->marks, i);
        if (mark->kind && mark->position / 2 - 1 < flight->label_count)
            times[mark->position / 2 - 1] = mark_time(runway, flight, i);
    }
    timing->end = advance(runway, raw[1]);
    QueueClock *clock = &runway->clock;
    bound_offset(clock, flight, timing, now);
    calibrate(runway, now);
    timing->offset_ns = clock->least_offset - (int64_t)capture_header->start.monotonic_ns;
    timing->error_ns = (uint64_t)llabs(clock->most_offset - clock->least_offset);
    timing->is_calibrated = clock->calibrated_ns != 0;
}

/* Walks the blocks of the flight's submit record. Start from NULL. */
static const CaptureBlock *next_block(const Flight *flight, const CaptureBlock *block) {
    const char *at = block ? (const char *)block + capture_block_size(capture_block_length(block))
                           : flight->blocks.bytes;
    return flight->blocks.length && at < flight->blocks.bytes + flight->blocks.length
               ? (const void *)at
               : NULL;
}

static uint32_t count_open_labels(const Flight *flight) {
    uint32_t count = 0;
    for (const CaptureBlock *block = NULL; (block = next_block(flight, block));)
        count += capture_block_kind(block) == CAPTURE_BLOCK_OPEN_COMMAND_LABEL;
    return count;
}

/* Keeps the begins of the regions that the flight leaves open, for the one that ends them. */
static void carry_begins(QueueClock *clock, const Flight *flight, const uint64_t *times) {
    const uint64_t *end = times + flight->label_count;
    for (const CaptureBlock *block = NULL; times < end && (block = next_block(flight, block));) {
        unsigned kind = capture_block_kind(block);
        if (kind == CAPTURE_BLOCK_LABEL_BEGIN && clock->depth++ < CAPTURE_MAX_LABEL_DEPTH)
            clock->begins[clock->depth - 1] = *times;
        else if (kind == CAPTURE_BLOCK_LABEL_END && clock->depth)
            clock->depth--;
        times += kind == CAPTURE_BLOCK_LABEL_BEGIN || kind == CAPTURE_BLOCK_LABEL_END ||
                 kind == CAPTURE_BLOCK_LABEL_INSERT;
    }
}

void timing_record(Runway *runway, const Flight *flight) {
    QueueClock *clock = &runway->clock;
    uint32_t open_count = count_open_labels(flight);
    if (flight->follows_gap || clock->depth != open_count + flight->event.hidden_depth)
        memset(clock->begins, 0, sizeof clock->begins);
    clock->depth = open_count + flight->event.hidden_depth;
    CaptureTiming timing = {.count = open_count + flight->label_count};
    size_t times_size = timing.count * sizeof(uint64_t);

    /* Not straight into history: reading times calls the driver, whose messages are records too. */
    char *content = calloc(1, sizeof timing + times_size + sizeof flight->event);
    if (!content) {
        capture_note_fault(CAPTURE_FAULT_OUT_OF_MEMORY);
        memset(clock->begins, 0, sizeof clock->begins);
        return;
    }
    uint64_t *times = memcpy(content + sizeof timing, clock->begins, open_count * sizeof(uint64_t));
    read_times(runway, flight, &timing, times + open_count);
    carry_begins(clock, flight, times + open_count);
    memcpy(content, &timing, sizeof timing);
    memcpy(content + sizeof timing + times_size, &flight->event, sizeof flight->event);
    history_write(history_ordered_lock(), CAPTURE_RECORD_TIMING, content,
                  sizeof timing + times_size + sizeof flight->event, flight->blocks.bytes,
                  flight->blocks.length);
    history_ordered_unlock();
    free(content);
}
