#include "d3d/gpu/queue12.h"
#include "d3d/gpu/removal.h"
#include "d3d/gpu/submissions12.h"
#include "progress/in_flight.h"
#include "progress/thread_waits.h"

/* If the GPU may still be using our objects, they are left alive. */
static void destroy(Extension *extension) {
    Queue12 *queue = (Queue12 *)(void *)((char *)extension - offsetof(GpuQueue, extension));
    if (!gpu_device_remove_queue(queue->base.gpu, &queue->base.base, true))
        return;
    queue_state_free(&queue->base.base, submission12_free);
    if (queue->pool)
        mark_pool_drop(queue->pool);
    LIST_FREE(queue->base.waits);
    free(queue);
}

/* A video queue takes no graphics command list, and so gets no marks. */
static void prepare_marks(Queue12 *queue) {
    GpuDevice *gpu = queue->base.gpu;
    ID3D12CommandQueue *self = queue->base.tracked->self;
    D3D12_COMMAND_QUEUE_DESC description;
    self->lpVtbl->GetDesc(self, &description);
    queue->type = description.Type;
    if (queue->type <= D3D12_COMMAND_LIST_TYPE_COPY &&
        gpu->options & (CAPTURE_OPTION_GPU_TIME | CAPTURE_OPTION_BREADCRUMBS))
        queue->pool = mark_pool_hold(gpu);
    UINT64 frequency = 0;
    if (queue->pool && gpu->options & CAPTURE_OPTION_GPU_TIME &&
        marks_untimed_for(queue->pool, queue->type) == TIMED &&
        SUCCEEDED(ID3D12CommandQueue_GetTimestampFrequency(self, &frequency)) && frequency) {
        queue->untimed = TIMED;
        queue->base.base.clock = queue_clock_make(64, 1e9 / (double)frequency);
    }
}

void queue12_attach(Tracked *tracked) {
    if (!gpu_is_followed(tracked->device) || !tracked->queue)
        return;
    Queue12 *queue = malloc(sizeof *queue);
    if (!queue) {
        capture_note_fault(CAPTURE_FAULT_OUT_OF_MEMORY);
        return;
    }
    *queue = (Queue12){.base = {.base = {.object = tracked->object},
                                .extension = {destroy},
                                .gpu = tracked->device->gpu,
                                .tracked = tracked},
                       .untimed = CAPTURE_UNTIMED_NO_TIMESTAMPS};
    prepare_marks(queue);
    if (gpu_device_add_queue(queue->base.gpu, &queue->base.base, &backend_12)) {
        tracked->extensions[EXTENSION_GPU] = &queue->base.extension;
        return;
    }
    if (queue->pool)
        mark_pool_drop(queue->pool);
    free(queue);
}

/* What one call of the program submits. */
typedef struct Batch {
    Tracked *const *lists;
    UINT count;
    CaptureSync signal; /* Its id is 0 if there is none. */
} Batch;

/* Returns the submission, which is then in flight, or NULL if the batch is only recorded. */
static Submission12 *record(const Tracked *tracked, Batch batch) {
    Queue12 *queue = (Queue12 *)gpu_queue_of(tracked);
    Submission12 *submission = queue ? submission12_prepare(queue, batch.lists, batch.count) : NULL;
    if (submission)
        in_flight_begin(&queue->base.base);
    else if (queue)
        in_flight_note_gap(&queue->base.base);
    submission_begin(tracked->queue);
    if (submission)
        gpu_submission_take_waits(&submission->base);
    for (UINT i = 0; i < batch.count; i++)
        if (batch.lists[i])
            submission_add_commands(tracked->queue, object_id(batch.lists[i]->object),
                                    &batch.lists[i]->labels);
    if (batch.signal.id)
        submission_add_sync(tracked->queue, CAPTURE_BLOCK_SIGNAL, batch.signal);
    if (submission)
        in_flight_copy_record(&submission->base.base, tracked->queue);
    submission_end(tracked->queue);
    if (!submission)
        return NULL;
    Submission *base = &submission->base.base;
    in_flight_append(base, base);
    base->is_concurrent |= submission->base.may_be_early;
    in_flight_make_ready(base);
    return submission;
}

static void signal_own_fence(const Tracked *tracked, Submission12 *submission) {
    HRESULT result = ID3D12CommandQueue_Signal((ID3D12CommandQueue *)tracked->self,
                                               submission->fence, submission->fence_value);
    if (SUCCEEDED(result))
        in_flight_note_accepted(&submission->base.base);
    in_flight_end(&submission->base.base, SUCCEEDED(result) ? SUBMIT_FENCED : SUBMIT_UNFENCED);
    if (result_tells_of_removal((uintptr_t)result))
        removal_report(tracked->device, "ID3D12CommandQueue::Signal");
}

/* Our lists go into the program's own call, so that no other thread's work comes between. */
static uintptr_t on_execute_lists(const Call *call) {
    const Tracked *tracked = tracked_find(call_pointer(call, 0), FAMILY_CHILD12);
    UINT count = (UINT)call->words[1];
    void *const *given = call_pointer(call, 2);
    if (!tracked || !tracked->queue || !given || !count)
        return call_original(call);
    Tracked **lists = calloc(count, sizeof(Tracked *));
    void **all = gpu_queue_of(tracked) ? calloc((size_t)count + 2, sizeof(void *)) : NULL;
    Submission12 *submission = NULL;
    for (UINT i = 0; lists && i < count; i++)
        lists[i] = tracked_find(given[i], FAMILY_CHILD12);
    if (lists && (all || !gpu_queue_of(tracked)))
        submission = record(tracked, (Batch){.lists = lists, .count = count});
    else
        capture_note_fault(CAPTURE_FAULT_OUT_OF_MEMORY);
    free(lists);

    Call longer = *call;
    const uintptr_t words[] = {call->words[0], count + 2, (uintptr_t)all};
    if (all && submission && submission->has_lists) {
        all[0] = submission->lists[0];
        memcpy(all + 1, given, count * sizeof(void *));
        all[count + 1] = submission->lists[1];
        longer.words = words;
    }
    uintptr_t result = call_original(&longer);
    free(all);
    if (submission)
        signal_own_fence(tracked, submission);
    return result;
}

/* A signal that stands behind a wait, with no command list between, can be stalled too. Our fence
 * comes first, because the program may destroy the queue as soon as it has seen its own. */
static uintptr_t on_signal(const Call *call) {
    const Tracked *tracked = tracked_find(call_pointer(call, 0), FAMILY_CHILD12);
    GpuQueue *queue = gpu_queue_of(tracked);
    CaptureSync signal = queue ? fence_value_of(call, 1).sync : (CaptureSync){0};
    if (signal.id && queue->gpu->options & CAPTURE_OPTION_HANG_TIMEOUT)
        thread_waits_expect_signal(queue->base.device, signal);
    Submission12 *submission =
        queue && gpu_queue_has_waits(queue) ? record(tracked, (Batch){.signal = signal}) : NULL;
    if (submission)
        signal_own_fence(tracked, submission);
    uintptr_t result = call_original(call);
    if (tracked && result_tells_of_removal(result))
        removal_report(tracked->device, "ID3D12CommandQueue::Signal");
    return result;
}

void queue12_hook(const Tracked *tracked) {
    static const Method always[] = {
        {SLOT(ID3D12CommandQueue, ExecuteCommandLists), 3, on_execute_lists},
        {SLOT(ID3D12CommandQueue, Signal), 2 + WORDS_64, on_signal},
        {0},
    };
    static const Method if_followed[] = {
        {SLOT(ID3D12CommandQueue, Wait), 2 + WORDS_64, on_queue_wait, FAMILY_CHILD12}, {0}};
    thunks_patch(tracked->self, always);
    if (gpu_queue_of(tracked))
        thunks_patch(tracked->self, if_followed);
}
