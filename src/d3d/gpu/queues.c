#include "d3d/gpu/queues.h"

enum {
    MOST_WAITS = 256
};

FenceValue fence_value_of(const Call *call, size_t index) {
    FenceValue found = {.fence = call_pointer(call, index)};
    const Tracked *tracked = found.fence ? tracked_find_by_handle(found.fence) : NULL;
    found.sync.id = tracked ? object_id(tracked->object) : 0;
    memcpy(&found.sync.value, &call->words[index + 1], sizeof found.sync.value);
    return found;
}

bool fence_read(FenceValue fence, uint64_t *current) {
    IndexShard *shard = index_lock((uintptr_t)fence.fence);
    const Tracked *held = tracked_find_held_locked(shard, fence.fence, fence.sync.id);
    if (held && held->type == TYPE_ID3D12Fence)
        *current = ID3D12Fence_GetCompletedValue((ID3D12Fence *)fence.fence);
    else if (held && held->type == TYPE_ID3D11Fence)
        *current = ID3D11Fence_GetCompletedValue((ID3D11Fence *)fence.fence);
    else
        held = NULL;
    index_unlock(shard);
    return held != NULL;
}

static void add_wait_locked(GpuQueue *queue, FenceValue wait) {
    for (size_t i = 0; i < queue->waits.count; i++) {
        CaptureSync *earlier = &queue->waits.items[i].sync;
        if (earlier->id == wait.sync.id) {
            earlier->value = earlier->value > wait.sync.value ? earlier->value : wait.sync.value;
            return;
        }
    }
    if (queue->waits.count < MOST_WAITS)
        LIST_APPEND(queue->waits, wait);
}

/* Where another thread submits meanwhile, the wait may lie before its work or after it. It is then
 * listed with both that submission and the next. */
uintptr_t on_queue_wait(const Call *call) {
    GpuQueue *queue =
        gpu_queue_of(tracked_find(call_pointer(call, 0), (Family)call->method->detail));
    FenceValue wait = fence_value_of(call, 1);
    if (!queue || !wait.sync.id)
        return call_original(call);
    os_lock(&queue->waits_lock);
    add_wait_locked(queue, wait);
    uint32_t handovers = queue->handovers;
    queue->has_late_wait |= atomic_get32(&queue->base.calls_under_way) > 0;
    os_unlock(&queue->waits_lock);
    uintptr_t result = call_original(call);
    os_lock(&queue->waits_lock);
    if (handovers != queue->handovers)
        add_wait_locked(queue, wait);
    os_unlock(&queue->waits_lock);
    return result;
}

bool gpu_queue_has_waits(GpuQueue *queue) {
    os_lock(&queue->waits_lock);
    bool has_waits = queue->waits.count > 0;
    os_unlock(&queue->waits_lock);
    return has_waits;
}

void gpu_submission_take_waits(GpuSubmission *submission) {
    GpuQueue *queue = (GpuQueue *)submission->base.queue;
    FenceValues empty = submission->waits;
    LIST_CLEAR(empty);
    os_lock(&queue->waits_lock);
    submission->waits = queue->waits;
    submission->may_be_early = queue->has_late_wait;
    queue->waits = empty;
    queue->has_late_wait = false;
    queue->handovers++;
    os_unlock(&queue->waits_lock);
    for (size_t i = 0; i < submission->waits.count; i++)
        submission_add_sync(queue->tracked->queue, CAPTURE_BLOCK_WAIT,
                            submission->waits.items[i].sync);
}

void gpu_submission_find_unmet(const Submission *submission, UnmetList *unmet) {
    const FenceValues *waits = &((const GpuSubmission *)submission)->waits;
    for (size_t i = 0; i < waits->count; i++) {
        CaptureUnmet found = {.wait = waits->items[i].sync};
        if (fence_read(waits->items[i], &found.current) && found.current < found.wait.value)
            LIST_APPEND(*unmet, found);
    }
}
