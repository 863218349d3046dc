#include "progress/timing.h"

#include <stdlib.h>

static bool read_on_host(const Device *device, VkQueryPool pool, uint32_t first, uint32_t count,
                         uint64_t *raw) {
    return device->next.vkGetQueryPoolResults(device->handle, pool, first, count,
                                              count * sizeof *raw, raw, sizeof *raw,
                                              VK_QUERY_RESULT_64_BIT) == VK_SUCCESS;
}

static uint64_t mark_time(Runway *runway, const Flight *flight, const BatchStamps *stamps,
                          size_t index) {
    const Mark *mark = marks_at(&flight->marks, index);
    Probes *probes = runway->probes;
    if (mark->untimed != TIMED)
        return mark->untimed;
    if (!runway->abilities.resets_on_host)
        return queue_clock_time(
            &runway->clock, stamps,
            ((const volatile uint64_t *)(flight_results(runway, flight) + 1))[index]);
    uint64_t raw;
    os_lock(&probes->host_lock);
    bool is_intact = probes->host_resets[mark->slot / SLOTS_PER_BLOCK] ==
                         ((const uint32_t *)(const void *)flight->host_resets.bytes)[index] &&
                     read_on_host(probes->device, probes_pool_of(probes, mark->slot),
                                  mark->slot % SLOTS_PER_POOL, 1, &raw);
    os_unlock(&probes->host_lock);
    return is_intact ? queue_clock_time(&runway->clock, stamps, raw) : CAPTURE_UNTIMED_OVERWRITTEN;
}

/* They are zero where there is no result. */
static BatchStamps read_stamps(const Runway *runway, const Flight *flight) {
    BatchStamps stamps = {.submitted_ns = flight->submitted_ns, .seen_ns = os_monotonic_ns()};
    uint64_t raw[2];
    if (!runway->abilities.resets_on_host) {
        stamps.begin = flight_results(runway, flight)->begin;
        stamps.end = flight_results(runway, flight)->end;
    } else if (read_on_host(runway->probes->device, flight->queries, 0, 2, raw)) {
        stamps.begin = raw[0];
        stamps.end = raw[1];
    }
    return stamps;
}

/* Fills in the batch's times, and one for each of its own labels. */
static void read_times(Runway *runway, const Flight *flight, CaptureTiming *timing,
                       uint64_t *times) {
    BatchStamps stamps = {0};
    timing->begin = timing->end = flight->untimed;
    if (flight->untimed == TIMED) {
        stamps = read_stamps(runway, flight);
        queue_clock_add_batch(&runway->clock, runway->probes, &stamps, timing);
    }
    bool is_timed = timing->begin >= CAPTURE_UNTIMED_END;
    for (uint32_t i = 0; i < flight->label_count; i++)
        times[i] = is_timed ? CAPTURE_UNTIMED_NO_RESULT : timing->begin;
    uint64_t latest = timing->begin;
    for (size_t i = 0; is_timed && i < marks_count(&flight->marks); i++) {
        const Mark *mark = marks_at(&flight->marks, i);
        if (!mark->kind || mark->position / 2 - 1 >= flight->label_count)
            continue;
        uint64_t time = mark_time(runway, flight, &stamps, i);
        /* Each waits for the work before it, so one that lies back cannot be right. */
        if (time >= latest)
            latest = time;
        else if (time >= CAPTURE_UNTIMED_END)
            time = CAPTURE_UNTIMED_DISCONTINUOUS;
        times[mark->position / 2 - 1] = time;
    }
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
static void carry_begins(OpenRegions *open, const Flight *flight, const uint64_t *times) {
    const uint64_t *end = times + flight->label_count;
    for (const CaptureBlock *block = NULL; times < end && (block = next_block(flight, block));) {
        unsigned kind = capture_block_kind(block);
        if (kind == CAPTURE_BLOCK_LABEL_BEGIN && open->depth++ < CAPTURE_MAX_LABEL_DEPTH)
            open->begins[open->depth - 1] = *times;
        else if (kind == CAPTURE_BLOCK_LABEL_END && open->depth)
            open->depth--;
        times += kind == CAPTURE_BLOCK_LABEL_BEGIN || kind == CAPTURE_BLOCK_LABEL_END ||
                 kind == CAPTURE_BLOCK_LABEL_INSERT;
    }
}

bool timing_record(Runway *runway, const Flight *flight) {
    OpenRegions *open = &runway->open_regions;
    uint32_t open_count = count_open_labels(flight);
    if (flight->follows_gap || open->depth != open_count + flight->event.hidden_depth)
        memset(open->begins, 0, sizeof open->begins);
    open->depth = open_count + flight->event.hidden_depth;
    CaptureTiming timing = {.count = open_count + flight->label_count};
    size_t times_size = timing.count * sizeof(uint64_t);

    /* Not straight into history: reading times calls the driver, whose messages are records too. */
    char *content = calloc(1, sizeof timing + times_size + sizeof flight->event);
    if (!content) {
        capture_note_fault(CAPTURE_FAULT_OUT_OF_MEMORY);
        memset(open->begins, 0, sizeof open->begins);
        return false;
    }
    uint64_t *times = memcpy(content + sizeof timing, open->begins, open_count * sizeof(uint64_t));
    read_times(runway, flight, &timing, times + open_count);
    carry_begins(open, flight, times + open_count);
    memcpy(content, &timing, sizeof timing);
    memcpy(content + sizeof timing + times_size, &flight->event, sizeof flight->event);
    history_write(history_ordered_lock(), CAPTURE_RECORD_TIMING, content,
                  sizeof timing + times_size + sizeof flight->event, flight->blocks.bytes,
                  flight->blocks.length);
    history_ordered_unlock();
    free(content);
    return timing.end >= CAPTURE_UNTIMED_END;
}
