#include "vulkan/gpu/submissions.h"
#include "vulkan/debug_utils/own_calls.h"

#include <stdlib.h>

/* Room for two batches that use every slot. */
enum {
    RING_SIZE = 1 << 20
};

static Runway *create_runway(Probes *probes, Queue *queue) {
    Runway *runway = queue->family < MAX_QUEUE_FAMILIES ? calloc(1, sizeof *runway) : NULL;
    if (!runway)
        return NULL;
    runway->probes = probes;
    runway->queue = queue;
    runway->abilities = probes->families[queue->family];
    uint32_t bits = probes->device->families[queue->family].timestampValidBits;
    runway->state.clock = queue_clock_make(bits, probes->ns_per_tick);
    if (family_is_probed(runway->abilities))
        mapped_buffer_create(probes, &runway->results, RING_SIZE);
    return runway;
}

/* Threads may race to make it, since no lock is held in the driver. */
Runway *runway_of(Probes *probes, Queue *queue) {
    Runway *runway = atomic_get_pointer(&queue->runway);
    Runway *made = runway ? NULL : create_runway(probes, queue);
    if (!made)
        return runway;
    os_lock(&probes->lock);
    if (!queue->runway) {
        made->next = probes->runways;
        atomic_set_pointer(&probes->runways, made);
        atomic_set_pointer(&queue->runway, made);
    }
    runway = queue->runway;
    os_unlock(&probes->lock);
    if (runway != made) {
        runway_destroy_objects(made);
        runway_free(made);
    }
    return runway;
}

static void visit_flights(Runway *runway, void (*visit)(const Device *device, Flight *flight)) {
    Flight *lists[] = {runway->oldest, runway->oldest_doubtful, runway->spare};
    for (size_t i = 0; i < sizeof lists / sizeof(void *); i++) {
        for (Flight *flight = lists[i], *next; flight; flight = next) {
            next = flight->next;
            visit(runway->probes->device, flight);
        }
    }
}

static void destroy_flight_objects(const Device *device, Flight *flight) {
    device->next.vkDestroyFence(device->handle, flight->fence, NULL);
    if (flight->pool)
        device->next.vkDestroyCommandPool(device->handle, flight->pool, NULL);
    if (flight->queries)
        device->next.vkDestroyQueryPool(device->handle, flight->queries, NULL);
}

static void free_flight(const Device *device, Flight *flight) {
    Text *arrays[] = {&flight->own_commands, &flight->blocks, &flight->marks,
                      &flight->segments,     &flight->waits,  &flight->steps,
                      &flight->host_resets};
    for (size_t i = 0; i < sizeof arrays / sizeof *arrays; i++)
        text_free(arrays[i]);
    free(flight);
}

void runway_destroy_objects(Runway *runway) {
    const Device *device = runway->probes->device;
    visit_flights(runway, destroy_flight_objects);
    mapped_buffer_destroy(device, &runway->results);
}

void runway_free(Runway *runway) {
    visit_flights(runway, free_flight);
    text_free(&runway->progress);
    free(runway);
}

static Flight *create_flight(const Runway *runway) {
    const Device *device = runway->probes->device;
    Flight *flight = calloc(1, sizeof *flight);
    VkFenceCreateInfo info = {VK_STRUCTURE_TYPE_FENCE_CREATE_INFO};
    if (!flight ||
        device->next.vkCreateFence(device->handle, &info, NULL, &flight->fence) != VK_SUCCESS) {
        free(flight);
        return NULL;
    }
    own_object_add(device, TYPE_VkFence, HANDLE_BITS(flight->fence));
    if (runway->abilities.untimed == TIMED)
        flight->queries = probes_create_queries(device, 2);
    return flight;
}

Flight *runway_take_flight(Runway *runway) {
    const Device *device = runway->probes->device;
    os_lock(&runway->probes->lock);
    Flight *flight = runway->spare;
    if (flight)
        runway->spare = flight->next;
    os_unlock(&runway->probes->lock);
    if (!flight)
        return create_flight(runway);
    if (flight->is_last &&
        device->next.vkResetFences(device->handle, 1, &flight->fence) != VK_SUCCESS) {
        runway_recycle(runway, flight);
        return NULL;
    }
    Text *arrays[] = {&flight->blocks, &flight->marks, &flight->segments,
                      &flight->waits,  &flight->steps, &flight->host_resets};
    for (size_t i = 0; i < sizeof arrays / sizeof *arrays; i++)
        text_clear(arrays[i]);
    memset(&flight->event, 0, sizeof *flight - offsetof(Flight, event));
    flight->next = NULL;
    return flight;
}

/* Flights retire in order, so what is in use is always the stretch that ends at the head. */
bool runway_reserve_results(Runway *runway, Flight *flight, size_t size) {
    uint32_t skipped =
        runway->results_head + size > RING_SIZE ? RING_SIZE - runway->results_head : 0;
    if (!runway->results.bytes ||
        atomic_get32(&runway->results_in_use) + skipped + size > RING_SIZE)
        return false;
    flight->results_offset = skipped ? 0 : runway->results_head % RING_SIZE;
    flight->results_size = skipped + (uint32_t)size;
    runway->results_head = (flight->results_offset + (uint32_t)size) % RING_SIZE;
    atomic_add32(&runway->results_in_use, flight->results_size);
    memset((char *)runway->results.bytes + flight->results_offset, 0, size);
    return true;
}

static void visit_blocks(Probes *probes, const Flight *flight,
                         void (*visit)(Probes *probes, uint32_t slot)) {
    uint32_t last_block = UINT32_MAX;
    for (size_t i = 0; i < marks_count(&flight->marks); i++) {
        const Mark *mark = marks_at(&flight->marks, i);
        if (mark->untimed != TIMED || mark->slot / SLOTS_PER_BLOCK == last_block)
            continue;
        last_block = mark->slot / SLOTS_PER_BLOCK;
        visit(probes, mark->slot);
    }
}

void runway_hold_slots(Runway *runway, Flight *flight) {
    visit_blocks(runway->probes, flight, probes_hold_block);
    flight->holds_slots = true;
}

void runway_release(Runway *runway, Flight *flight) {
    if (flight->holds_slots)
        visit_blocks(runway->probes, flight, probes_return_block);
    atomic_add32(&runway->results_in_use, 0 - flight->results_size);
}

void runway_recycle(Runway *runway, Flight *flight) {
    os_lock(&runway->probes->lock);
    flight->next = runway->spare;
    runway->spare = flight;
    os_unlock(&runway->probes->lock);
}

static bool create_pool(const Runway *runway, Flight *flight) {
    const Device *device = runway->probes->device;
    VkCommandPoolCreateInfo info = {.sType = VK_STRUCTURE_TYPE_COMMAND_POOL_CREATE_INFO,
                                    .flags = VK_COMMAND_POOL_CREATE_RESET_COMMAND_BUFFER_BIT,
                                    .queueFamilyIndex = runway->queue->family};
    VkCommandPool pool;
    if (device->next.vkCreateCommandPool(device->handle, &info, NULL, &pool) != VK_SUCCESS)
        return false;
    own_object_add(device, TYPE_VkCommandPool, HANDLE_BITS(pool));
    flight->pool = pool;
    return true;
}

static bool allocate_commands(const Runway *runway, Flight *flight) {
    const Device *device = runway->probes->device;
    if (!flight->pool && !create_pool(runway, flight))
        return false;
    VkCommandBufferAllocateInfo info = {VK_STRUCTURE_TYPE_COMMAND_BUFFER_ALLOCATE_INFO, NULL,
                                        flight->pool, VK_COMMAND_BUFFER_LEVEL_PRIMARY, 1};
    VkCommandBuffer handle;
    flight->own_commands.failed = false;
    if (!text_reserve(&flight->own_commands, sizeof(void *)) ||
        device->next.vkAllocateCommandBuffers(device->handle, &info, &handle) != VK_SUCCESS)
        return false;
    /* The loader does this for the program's, and the layers below rely on it. */
    runway->probes->set_loader_data(device->handle, handle);
    own_object_add(device, TYPE_VkCommandBuffer, pointer_bits(handle));
    text_append(&flight->own_commands, &handle, sizeof(void *));
    return true;
}

VkCommandBuffer flight_begin_commands(const Runway *runway, Flight *flight) {
    if (flight->own_commands_used == flight->own_commands.length / sizeof(void *) &&
        !allocate_commands(runway, flight))
        return NULL;
    VkCommandBuffer handle =
        ((VkCommandBuffer *)(void *)flight->own_commands.bytes)[flight->own_commands_used++];
    VkCommandBufferBeginInfo info = {VK_STRUCTURE_TYPE_COMMAND_BUFFER_BEGIN_INFO, NULL,
                                     VK_COMMAND_BUFFER_USAGE_ONE_TIME_SUBMIT_BIT};
    return runway->probes->device->next.vkBeginCommandBuffer(handle, &info) == VK_SUCCESS ? handle
                                                                                          : NULL;
}

static void note_crumb(uint32_t position, bool is_written, uint32_t *to, uint32_t *from) {
    if (is_written && position > *to)
        *to = position;
    else if (!is_written && position < *from)
        *from = position;
}

/* The crumbs of other segments are stale, or have been cleared. */
static CaptureFlight read_segment(const Runway *runway, const Flight *flight, uint32_t index) {
    const Segment *segment = (const Segment *)(const void *)flight->segments.bytes + index;
    bool is_final = (index + 1) * sizeof *segment == flight->segments.length;
    uint32_t end = is_final ? 2 * flight->label_count + 1 : segment[1].position;
    CaptureFlight progress = {flight->event.serial, segment->position, segment->position, end, end};
    const Crumb *crumbs = runway->probes->crumbs.bytes;
    for (uint32_t i = segment->first_mark; i < segment->end_mark; i++) {
        const Mark *mark = marks_at(&flight->marks, i);
        if (!mark->has_crumb)
            continue;
        note_crumb(mark->position, atomic_get32(&crumbs[mark->slot].finished),
                   &progress.finished_to, &progress.unfinished_from);
        note_crumb(mark->position, atomic_get32(&crumbs[mark->slot].started), &progress.started_to,
                   &progress.unstarted_from);
    }
    /* A later crumb was written while we read: it overrules those before it. */
    if (progress.started_to < progress.finished_to)
        progress.started_to = progress.finished_to;
    if (progress.unfinished_from < progress.finished_to)
        progress.unfinished_from = end;
    if (progress.unstarted_from < progress.started_to)
        progress.unstarted_from = end;
    return progress;
}

CaptureFlight flight_progress(const Runway *runway, const Flight *flight) {
    uint64_t serial = flight->event.serial;
    if (!flight->has_crumbs)
        return (CaptureFlight){serial, 0, 0, UINT32_MAX, UINT32_MAX};
    for (;;) {
        uint32_t begun = atomic_get32(&flight_results(runway, flight)->segments_begun);
        if (begun == 0)
            return (CaptureFlight){serial, 0, 0, 1, 1};
        if (begun > flight->segments.length / sizeof(Segment))
            return (CaptureFlight){serial, UINT32_MAX, UINT32_MAX, UINT32_MAX, UINT32_MAX};
        CaptureFlight progress = read_segment(runway, flight, begun - 1);
        if (atomic_get32(&flight_results(runway, flight)->segments_begun) == begun)
            return progress;
    }
}
