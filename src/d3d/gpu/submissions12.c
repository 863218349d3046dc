#include "d3d/gpu/submissions12.h"
#include "d3d/gpu/lists12.h"
#include "d3d/gpu/removal.h"

enum {
    MOST_SUBMISSIONS = 1024,
    OWN_MARKS = 2,
    /* A buffer takes 64 KiB however small it is. */
    FEWEST_TIMESTAMPS = 8192,
};

/* The results stay mapped. Each use of them still has a nested Map and Unmap around it, since those
 * keep the CPU's cache right where readback memory is not coherent. */
static const D3D12_RANGE nothing = {0};

static Queue12 *queue_of(const Submission12 *submission) {
    return (Queue12 *)submission->base.base.queue;
}

static void release(Submission *base) {
    Submission12 *submission = (Submission12 *)base;
    for (size_t i = 0; i < submission->runs.count; i++) {
        atomic_add32(&submission->runs.items[i].marks->running, UINT32_MAX);
        marks_drop(submission->runs.items[i].marks);
    }
    LIST_CLEAR(submission->runs);
    marks_drop(submission->own_marks);
    submission->own_marks = NULL;
}

static void release_lists(Submission12 *submission) {
    GpuDevice *gpu = queue_of(submission)->base.gpu;
    own_object_release(gpu, submission->lists[0]);
    own_object_release(gpu, submission->lists[1]);
    own_object_release(gpu, submission->allocator);
    submission->lists[0] = submission->lists[1] = NULL;
    submission->allocator = NULL;
}

void submission12_free(Submission *base) {
    Submission12 *submission = (Submission12 *)base;
    GpuDevice *gpu = queue_of(submission)->base.gpu;
    release(base);
    release_lists(submission);
    own_object_release(gpu, submission->results);
    own_object_release(gpu, submission->fence);
    LIST_FREE(submission->runs);
    LIST_FREE(submission->base.waits);
    free(submission);
}

static Submission12 *take_submission(Queue12 *queue) {
    GpuDevice *gpu = queue->base.gpu;
    Submission12 *submission = (Submission12 *)submission_take_spare(&queue->base.base);
    if (submission || atomic_get32(&queue->submission_count) >= MOST_SUBMISSIONS)
        return submission;
    submission = calloc(1, sizeof *submission);
    if (submission && own_object_count(gpu, ID3D12Device_CreateFence(
                                                (ID3D12Device *)gpu->self, 0, D3D12_FENCE_FLAG_NONE,
                                                &IID_ID3D12Fence, (void **)&submission->fence))) {
        atomic_add32(&queue->submission_count, 1);
        return submission;
    }
    free(submission);
    return NULL;
}

/* Direct3D lets a list run again only once it has finished, but the watchdog may not have seen that
 * yet. Until it has, it reads the breadcrumbs for the earlier run. */
static void add_run(Submission12 *submission, Marks *marks, uint32_t first_label) {
    Queue12 *queue = queue_of(submission);
    if (!LIST_RESERVE(submission->runs, 1))
        return;
    if (atomic_get32(&marks->running)) {
        for (size_t i = 0; i < submission->runs.count; i++)
            submission->runs.items[i].is_overwritten |= submission->runs.items[i].marks == marks;
        if (queue->base.gpu->options & CAPTURE_OPTION_BREADCRUMBS)
            gpu_collect(queue->base.base.device);
    }
    atomic_add32(&marks->references, 1);
    ListRun run = {.marks = marks,
                   .first_label = first_label,
                   .number = atomic_add32(&marks->runs, 1) + 1,
                   .overlaps = atomic_add32(&marks->running, 1) > 0};
    if (!run.overlaps)
        marks_clear_breadcrumbs(marks);
    LIST_APPEND(submission->runs, run);
}

static bool make_room_for_timestamps(Submission12 *submission) {
    GpuDevice *gpu = queue_of(submission)->base.gpu;
    size_t needed = OWN_MARKS + submission->base.base.label_count;
    if (needed > submission->capacity) {
        void *mapped = NULL;
        size_t capacity = needed < FEWEST_TIMESTAMPS ? FEWEST_TIMESTAMPS : needed + needed / 2;
        own_object_release(gpu, submission->results);
        submission->results =
            own_buffer_make(gpu, D3D12_HEAP_TYPE_READBACK, capacity * sizeof(uint64_t), &mapped);
        submission->timestamps = mapped;
        submission->capacity = submission->results ? capacity : 0;
    }
    /* No written range is declared, since Direct3D wants none for readback memory. */
    if (submission->results)
        memset(submission->timestamps, 0, OWN_MARKS * sizeof(uint64_t));
    return submission->results != NULL;
}

static bool open_allocator(Submission12 *submission) {
    const Queue12 *queue = queue_of(submission);
    GpuDevice *gpu = queue->base.gpu;
    if (submission->allocator)
        return SUCCEEDED(ID3D12CommandAllocator_Reset(submission->allocator));
    return own_object_count(gpu, ID3D12Device_CreateCommandAllocator(
                                     (ID3D12Device *)gpu->self, queue->type,
                                     &IID_ID3D12CommandAllocator, (void **)&submission->allocator));
}

static bool open_list(Submission12 *submission, ID3D12GraphicsCommandList **list) {
    const Queue12 *queue = queue_of(submission);
    GpuDevice *gpu = queue->base.gpu;
    if (*list)
        return SUCCEEDED(ID3D12GraphicsCommandList_Reset(*list, submission->allocator, NULL));
    return own_object_count(
        gpu, ID3D12Device_CreateCommandList((ID3D12Device *)gpu->self, 0, queue->type,
                                            submission->allocator, NULL,
                                            &IID_ID3D12GraphicsCommandList, (void **)list));
}

static bool record_lists(Submission12 *submission, bool is_timed) {
    if (!open_allocator(submission))
        return false;
    for (size_t i = 0; i < OWN_MARKS; i++) {
        if (!open_list(submission, &submission->lists[i]))
            return false;
        ID3D12GraphicsCommandList *list = submission->lists[i];
        MarkPlace place = {.list = list, .type = queue_of(submission)->type, .untimed = TIMED};
        marks_add(submission->own_marks, marks_write(submission->own_marks, &place));
        if (is_timed && i == OWN_MARKS - 1) {
            marks_resolve(submission->own_marks, list, submission->results, 0);
            for (size_t at = 0; at < submission->runs.count; at++) {
                const ListRun *run = &submission->runs.items[at];
                marks_resolve(run->marks, list, submission->results, OWN_MARKS + run->first_label);
            }
        }
        if (FAILED(ID3D12GraphicsCommandList_Close(list)))
            return false;
    }
    return submission->own_marks->list.count == OWN_MARKS;
}

static void add_marks(Submission12 *submission) {
    Submission *base = &submission->base.base;
    const Queue12 *queue = queue_of(submission);
    bool is_timed = queue->untimed == TIMED && make_room_for_timestamps(submission);
    base->untimed = queue->untimed == TIMED ? CAPTURE_UNTIMED_NO_QUERY : queue->untimed;
    submission->own_marks = marks_make(queue->pool);
    submission->has_lists = submission->own_marks && record_lists(submission, is_timed);
    if (!submission->has_lists) {
        release_lists(submission);
        return;
    }
    const Mark *own = submission->own_marks->list.items;
    marks_clear_breadcrumbs(submission->own_marks);
    base->has_breadcrumbs = own[0].has_breadcrumb && own[1].has_breadcrumb;
    if (is_timed && own[0].untimed == TIMED && own[1].untimed == TIMED)
        base->untimed = TIMED;
}

Submission12 *submission12_prepare(Queue12 *queue, Tracked *const *lists, UINT count) {
    Submission12 *submission =
        atomic_get32(&queue->base.base.device->is_lost) ? NULL : take_submission(queue);
    if (!submission)
        return NULL;
    Submission *base = &submission->base.base;
    submission_reset(base, &queue->base.base);
    submission->fence_value++;
    submission->has_lists = false;
    base->untimed = count ? queue->untimed : CAPTURE_UNTIMED_EMPTY;
    for (UINT i = 0; i < count; i++) {
        Marks *marks = queue->pool ? list12_marks(lists[i]) : NULL;
        if (marks)
            add_run(submission, marks, base->label_count);
        base->label_count += lists[i] ? lists[i]->labels.count : 0;
    }
    if (count && queue->pool)
        add_marks(submission);
    return submission;
}

/* ---- Reading the results ---- */

static FenceStatus fence_status(const Submission *last) {
    const Submission12 *submission = (const Submission12 *)last;
    return fence_status_of(ID3D12Fence_GetCompletedValue(submission->fence),
                           submission->fence_value);
}

static void read_timestamps(const Submission *base, Timestamps *timestamps) {
    const Submission12 *submission = (const Submission12 *)base;
    const D3D12_RANGE all = {.End = (OWN_MARKS + base->label_count) * sizeof(uint64_t)};
    if (FAILED(ID3D12Resource_Map(submission->results, 0, &all, NULL)))
        return;
    timestamps->begin = submission->timestamps[0];
    timestamps->end = submission->timestamps[1];
    for (size_t at = 0; at < submission->runs.count; at++) {
        const ListRun *run = &submission->runs.items[at];
        for (size_t i = 0; i < run->marks->list.count; i++) {
            size_t label = run->first_label + i;
            timestamps->labels[label] = submission->timestamps[OWN_MARKS + label];
            timestamps->untimed[label] = run->is_overwritten ? CAPTURE_UNTIMED_OVERWRITTEN
                                                             : run->marks->list.items[i].untimed;
        }
    }
    ID3D12Resource_Unmap(submission->results, 0, &nothing);
}

/* vkd3d succeeds with zeros. */
static bool calibrate(const QueueState *base, uint64_t *ticks) {
    void *self = ((const GpuQueue *)base)->tracked->self;
    UINT64 gpu_ticks = 0;
    UINT64 cpu_ticks = 0;
    IndexShard *shard = index_lock((uintptr_t)self);
    bool is_read = tracked_find_held_locked(shard, self, object_id(base->object)) &&
                   SUCCEEDED(ID3D12CommandQueue_GetClockCalibration((ID3D12CommandQueue *)self,
                                                                    &gpu_ticks, &cpu_ticks));
    index_unlock(shard);
    *ticks = gpu_ticks;
    return is_read && gpu_ticks;
}

/* The marks come in order, and one that is written overrules earlier ones that looked unwritten. */
static void note_breadcrumb(uint32_t position, bool is_written, uint32_t *to, uint32_t *from) {
    if (is_written) {
        *to = position;
        *from = UINT32_MAX;
    } else if (position < *from) {
        *from = position;
    }
}

static void read_run(const ListRun *run, CaptureSubmissionProgress *progress) {
    CaptureSubmissionProgress read = *progress;
    for (uint32_t i = 0; i < run->marks->list.count; i++) {
        uint32_t position = 2 * (run->first_label + i) + 2;
        bool has_started;
        bool has_finished;
        if (!mark_read_breadcrumb(&run->marks->list.items[i], &has_started, &has_finished))
            continue;
        note_breadcrumb(position, has_started, &read.started_to, &read.unstarted_from);
        note_breadcrumb(position, has_finished, &read.finished_to, &read.unfinished_from);
    }
    if (!run->overlaps && atomic_get32(&run->marks->runs) == run->number)
        *progress = read;
}

static CaptureSubmissionProgress read_breadcrumbs(const Submission *base) {
    const Submission12 *submission = (const Submission12 *)base;
    uint64_t serial = base->event.serial;
    /* A doubtful or spare submission has no breadcrumbs, so this one still has its marks. */
    const Mark *own = submission->own_marks->list.items;
    bool has_started;
    bool has_finished;
    if (fence_status(base) == FENCE_SIGNALLED)
        return capture_progress_finished(serial);
    if (!mark_read_breadcrumb(&own[1], &has_started, &has_finished))
        return capture_progress_unknown(serial);
    if (has_finished)
        return capture_progress_finished(serial);
    CaptureSubmissionProgress progress = capture_progress_unknown(serial);
    if (!mark_read_breadcrumb(&own[0], &has_started, &has_finished))
        return progress;
    if (!has_started)
        return (CaptureSubmissionProgress){
            .serial = serial, .unfinished_from = 1, .unstarted_from = 1};
    progress.started_to = 1;
    for (size_t i = 0; i < submission->runs.count; i++)
        read_run(&submission->runs.items[i], &progress);
    return progress;
}

const ProgressBackend backend_12 = {
    .fence_status = fence_status,
    .fence_command = "ID3D12Fence::GetCompletedValue",
    .read_timestamps = read_timestamps,
    .calibrate = calibrate,
    .read_breadcrumbs = read_breadcrumbs,
    .find_unmet_waits = gpu_submission_find_unmet,
    .describe_loss = removal_describe,
    .release = release,
};
