#include "d3d/gpu/batches11.h"
#include "d3d/gpu/removal.h"

static const uint64_t ns_per_second = 1000000000;

typedef struct Reader {
    Batch11 *batch;
    GpuDevice *gpu;
    ID3D11DeviceContext *context;
} Reader;

static HRESULT get_data(const Reader *reader, ID3D11Query *query, void *data, UINT size) {
    return ID3D11DeviceContext_GetData(reader->context, (ID3D11Asynchronous *)query, data, size,
                                       D3D11_ASYNC_GETDATA_DONOTFLUSH);
}

/* Returns false if the result has not come yet. One that failed gives CAPTURE_UNTIMED_NO_RESULT. */
static bool read_time(const Reader *reader, ID3D11Query *query, uint64_t *ns) {
    UINT64 ticks = 0;
    HRESULT result = get_data(reader, query, &ticks, sizeof ticks);
    uint64_t frequency = reader->batch->frequency;
    *ns = result != S_OK ? CAPTURE_UNTIMED_NO_RESULT
                         : ticks / frequency * ns_per_second +
                               (uint64_t)((double)(ticks % frequency) * (double)ns_per_second /
                                          (double)frequency);
    return result != S_FALSE;
}

static bool read_head(const Reader *reader) {
    Batch11 *batch = reader->batch;
    if (batch->disjoint && !batch->frequency) {
        D3D11_QUERY_DATA_TIMESTAMP_DISJOINT data = {0};
        HRESULT result = get_data(reader, batch->disjoint, &data, sizeof data);
        if (result == S_FALSE)
            return false;
        batch->untimed = FAILED(result)    ? CAPTURE_UNTIMED_NO_RESULT
                         : data.Disjoint   ? CAPTURE_UNTIMED_DISCONTINUOUS
                         : !data.Frequency ? CAPTURE_UNTIMED_NO_TIMESTAMPS
                                           : TIMED;
        batch->frequency = data.Frequency ? data.Frequency : 1;
    }
    if (batch->start && !read_time(reader, batch->start, &batch->latest))
        return false;
    query_give_back(reader->gpu, D3D11_QUERY_TIMESTAMP, batch->start);
    query_give_back(reader->gpu, D3D11_QUERY_TIMESTAMP_DISJOINT, batch->disjoint);
    batch->start = batch->disjoint = NULL;
    return true;
}

static bool read_list(const Reader *reader, Submission11 *submission) {
    const ListQueries *queries = submission->list;
    while (submission->labels.count < queries->list.count) {
        LabelQuery label = queries->list.items[submission->labels.count];
        uint64_t time = label.query ? CAPTURE_UNTIMED_OVERWRITTEN : label.untimed;
        if (label.query && atomic_get32(&queries->runs) == submission->run &&
            !read_time(reader, label.query, &time))
            return false;
        if (!LIST_APPEND(submission->labels, time))
            break;
    }
    return true;
}

static bool read_submission(const Reader *reader, Submission11 *submission) {
    Batch11 *batch = reader->batch;
    Submission *base = &submission->base.base;
    if (submission->query) {
        if (!read_time(reader, submission->query, &submission->end) ||
            (submission->list && !read_list(reader, submission)))
            return false;
        submission->begin = batch->latest;
        batch->latest = submission->end;
        base->untimed = batch->untimed != TIMED                ? batch->untimed
                        : submission->begin && submission->end ? TIMED
                                                               : CAPTURE_UNTIMED_NO_RESULT;
    }
    query_give_back(reader->gpu, D3D11_QUERY_TIMESTAMP, submission->query);
    list_queries_drop(submission->list);
    submission->query = NULL;
    submission->list = NULL;
    return true;
}

bool batch11_read(Batch11 *batch, GpuDevice *gpu, ID3D11DeviceContext *context) {
    const Reader reader = {.batch = batch, .gpu = gpu, .context = context};
    if (!read_head(&reader))
        return false;
    while (read_submission(&reader, batch->unread)) {
        if (batch->unread == batch->last) {
            atomic_set32(&batch->last->is_read, true);
            return true;
        }
        batch->unread = (Submission11 *)batch->unread->base.base.next;
    }
    return false;
}

void submission11_free(Submission *base) {
    Submission11 *submission = (Submission11 *)base;
    list_queries_drop(submission->list);
    LIST_FREE(submission->labels);
    LIST_FREE(submission->base.waits);
    free(submission);
}

static FenceStatus read_fence(const Submission11 *submission) {
    return fence_status_of(ID3D11Fence_GetCompletedValue(submission->fence),
                           submission->fence_value);
}

static FenceStatus fence_status(const Submission *last) {
    const Submission11 *submission = (const Submission11 *)last;
    FenceStatus status = submission->fence ? read_fence(submission) : FENCE_SIGNALLED;
    return status == FENCE_SIGNALLED && !atomic_get32(&submission->is_read) ? FENCE_NOT_SIGNALLED
                                                                            : status;
}

/* The fence stands in for breadcrumbs, so that work which only waits to be read is no stall. */
static CaptureSubmissionProgress read_breadcrumbs(const Submission *base) {
    return read_fence((const Submission11 *)base) == FENCE_SIGNALLED
               ? capture_progress_finished(base->event.serial)
               : capture_progress_unknown(base->event.serial);
}

static void read_timestamps(const Submission *base, Timestamps *timestamps) {
    const Submission11 *submission = (const Submission11 *)base;
    timestamps->begin = submission->begin;
    timestamps->end = submission->end;
    for (size_t i = 0; i < base->label_count; i++) {
        uint64_t time = base->event.flags & CAPTURE_EVENT_IMMEDIATE ? submission->end
                        : i < submission->labels.count              ? submission->labels.items[i]
                                                                    : CAPTURE_UNTIMED_NO_RESULT;
        timestamps->labels[i] = time;
        timestamps->untimed[i] = time < CAPTURE_UNTIMED_END ? (uint8_t)time : TIMED;
    }
}

/* The thread that reads a submission gives its queries back, so there is nothing to release. */
const ProgressBackend backend_11 = {
    .fence_status = fence_status,
    .fence_command = "ID3D11Fence::GetCompletedValue",
    .read_timestamps = read_timestamps,
    .read_breadcrumbs = read_breadcrumbs,
    .find_unmet_waits = gpu_submission_find_unmet,
    .describe_loss = removal_describe,
};
