#include "vulkan/gpu/submissions.h"
#include "vulkan/debug_utils/own_calls.h"

#include <stdlib.h>

/* This is enough for about two batches that each use every query of the device. */
enum {
    RING_SIZE = 1 << 20
};

static GpuQueue *create_queue(GpuDevice *gpu, const Queue *queue) {
    GpuQueue *made = queue->family < MAX_QUEUE_FAMILIES ? calloc(1, sizeof *made) : NULL;
    if (!made)
        return NULL;
    made->base.device = &gpu->base;
    made->base.object = queue->object;
    made->base.clock =
        queue_clock_make(gpu->device->families[queue->family].timestampValidBits, gpu->ns_per_tick);
    made->gpu = gpu;
    made->handle = queue->handle;
    made->family = queue->family;
    made->abilities = gpu->families[queue->family];
    made->ring.capacity = RING_SIZE;
    if (family_is_instrumented(made->abilities))
        mapped_buffer_create(gpu, &made->results, RING_SIZE);
    return made;
}

/* No lock is held while the driver is called, so two threads may both create the state. The one
 * that comes second destroys its own. */
GpuQueue *gpu_queue_of(GpuDevice *gpu, Queue *queue) {
    QueueState *state = atomic_get_pointer(&queue->state);
    GpuQueue *made = state ? NULL : create_queue(gpu, queue);
    if (made && (state = queue_state_publish(&made->base, &queue->state)) != &made->base) {
        gpu_queue_destroy_objects(made);
        gpu_queue_free(made);
    }
    return (GpuQueue *)state;
}

static void destroy_submission_objects(Submission *base) {
    const GpuSubmission *submission = (const GpuSubmission *)base;
    const Device *device = gpu_submission_queue(submission)->gpu->device;
    device->next.vkDestroyFence(device->handle, submission->fence, NULL);
    if (submission->pool)
        device->next.vkDestroyCommandPool(device->handle, submission->pool, NULL);
    if (submission->queries)
        device->next.vkDestroyQueryPool(device->handle, submission->queries, NULL);
}

static void free_submission(Submission *base) {
    GpuSubmission *submission = (GpuSubmission *)base;
    LIST_FREE(submission->own_commands);
    LIST_FREE(submission->marks);
    LIST_FREE(submission->segments);
    LIST_FREE(submission->steps);
    LIST_FREE(submission->waits);
    LIST_FREE(submission->host_resets);
    free(submission);
}

void gpu_queue_destroy_objects(GpuQueue *queue) {
    queue_state_visit(&queue->base, destroy_submission_objects);
    mapped_buffer_destroy(queue->gpu->device, &queue->results);
}

void gpu_queue_free(GpuQueue *queue) {
    queue_state_free(&queue->base, free_submission);
    free(queue);
}

static GpuSubmission *create_submission(const GpuQueue *queue) {
    const Device *device = queue->gpu->device;
    GpuSubmission *submission = calloc(1, sizeof *submission);
    VkFenceCreateInfo info = {.sType = VK_STRUCTURE_TYPE_FENCE_CREATE_INFO};
    if (!submission ||
        device->next.vkCreateFence(device->handle, &info, NULL, &submission->fence) != VK_SUCCESS) {
        free(submission);
        return NULL;
    }
    own_object_add(device, TYPE_VkFence, HANDLE_BITS(submission->fence));
    if (queue->abilities.untimed == TIMED)
        submission->queries = query_pool_create(device, 2);
    return submission;
}

GpuSubmission *gpu_submission_take(GpuQueue *queue) {
    const Device *device = queue->gpu->device;
    GpuSubmission *submission = (GpuSubmission *)submission_take_spare(&queue->base);
    if (!submission && !(submission = create_submission(queue)))
        return NULL;
    /* Only the last submission of a call has used its fence. */
    if (submission->base.is_last &&
        device->next.vkResetFences(device->handle, 1, &submission->fence) != VK_SUCCESS) {
        submission_recycle(&submission->base);
        return NULL;
    }
    submission_reset(&submission->base, &queue->base);
    LIST_CLEAR(submission->marks);
    LIST_CLEAR(submission->segments);
    LIST_CLEAR(submission->steps);
    LIST_CLEAR(submission->waits);
    LIST_CLEAR(submission->host_resets);
    submission->own_commands_used = 0;
    submission->results = (RingRange){0};
    submission->adds_commands = submission->holds_queries = false;
    return submission;
}

bool gpu_submission_reserve_results(GpuSubmission *submission) {
    GpuQueue *queue = gpu_submission_queue(submission);
    size_t size = gpu_submission_results_size(submission);
    if (!queue->results.bytes || !ring_reserve(&queue->ring, size, &submission->results))
        return false;
    memset(gpu_submission_results(submission), 0, size);
    return true;
}

static void visit_blocks(GpuDevice *gpu, const GpuSubmission *submission,
                         void (*visit)(GpuDevice *gpu, uint32_t query)) {
    uint32_t last_block = UINT32_MAX;
    for (size_t i = 0; i < submission->marks.count; i++) {
        const Mark *mark = &submission->marks.items[i];
        if (mark->untimed != TIMED || mark->query / QUERIES_PER_BLOCK == last_block)
            continue;
        last_block = mark->query / QUERIES_PER_BLOCK;
        visit(gpu, mark->query);
    }
}

void gpu_submission_hold_queries(GpuSubmission *submission) {
    visit_blocks(gpu_submission_queue(submission)->gpu, submission, query_block_hold);
    submission->holds_queries = true;
}

void gpu_submission_release(Submission *base) {
    const GpuSubmission *submission = (const GpuSubmission *)base;
    GpuQueue *queue = gpu_submission_queue(submission);
    if (submission->holds_queries)
        visit_blocks(queue->gpu, submission, query_block_return);
    ring_release(&queue->ring, submission->results);
}

static bool create_pool(const GpuQueue *queue, GpuSubmission *submission) {
    const Device *device = queue->gpu->device;
    VkCommandPoolCreateInfo info = {.sType = VK_STRUCTURE_TYPE_COMMAND_POOL_CREATE_INFO,
                                    .flags = VK_COMMAND_POOL_CREATE_RESET_COMMAND_BUFFER_BIT,
                                    .queueFamilyIndex = queue->family};
    VkCommandPool pool;
    if (device->next.vkCreateCommandPool(device->handle, &info, NULL, &pool) != VK_SUCCESS)
        return false;
    own_object_add(device, TYPE_VkCommandPool, HANDLE_BITS(pool));
    submission->pool = pool;
    return true;
}

static bool allocate_commands(const GpuQueue *queue, GpuSubmission *submission) {
    const Device *device = queue->gpu->device;
    if (!submission->pool && !create_pool(queue, submission))
        return false;
    VkCommandBufferAllocateInfo info = {.sType = VK_STRUCTURE_TYPE_COMMAND_BUFFER_ALLOCATE_INFO,
                                        .commandPool = submission->pool,
                                        .level = VK_COMMAND_BUFFER_LEVEL_PRIMARY,
                                        .commandBufferCount = 1};
    VkCommandBuffer handle;
    submission->own_commands.failed = false;
    if (!LIST_RESERVE(submission->own_commands, 1) ||
        device->next.vkAllocateCommandBuffers(device->handle, &info, &handle) != VK_SUCCESS)
        return false;
    /* The loader sets the dispatch pointer only in the program's command buffers, and the layers
     * below need it in ours too. */
    queue->gpu->set_loader_data(device->handle, handle);
    own_object_add(device, TYPE_VkCommandBuffer, pointer_bits(handle));
    LIST_APPEND(submission->own_commands, handle);
    return true;
}

VkCommandBuffer gpu_submission_begin_commands(GpuSubmission *submission) {
    const GpuQueue *queue = gpu_submission_queue(submission);
    if (submission->own_commands_used == submission->own_commands.count &&
        !allocate_commands(queue, submission))
        return NULL;
    VkCommandBuffer handle = submission->own_commands.items[submission->own_commands_used++];
    VkCommandBufferBeginInfo info = {.sType = VK_STRUCTURE_TYPE_COMMAND_BUFFER_BEGIN_INFO,
                                     .flags = VK_COMMAND_BUFFER_USAGE_ONE_TIME_SUBMIT_BIT};
    return queue->gpu->device->next.vkBeginCommandBuffer(handle, &info) == VK_SUCCESS ? handle
                                                                                      : NULL;
}
