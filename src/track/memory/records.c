#include "track/memory/records.h"
#include "capture/history.h"

enum {
    MOST_REFUSALS = 16
};

/* The pinned stream's lock guards all but `next_peaks`. */
static struct Records {
    struct {
        CaptureRefusal *record;
        const char *result;
    } refusals[MOST_REFUSALS + 1];
    CaptureBudget *budgets[CAPTURE_MAX_HEAPS];
    uint64_t next_peaks[CAPTURE_MAX_HEAPS];
} records;

void memory_records_forget(void) {
    memset(&records, 0, sizeof records);
}

static size_t place_of_locked(const CaptureRefusal *refusal, const char *result) {
    size_t at = 0;
    for (; at < MOST_REFUSALS && records.refusals[at].record; at++) {
        const CaptureRefusal *earlier = records.refusals[at].record;
        if (earlier->stack == refusal->stack && earlier->heap == refusal->heap &&
            strcmp(records.refusals[at].result, result) == 0)
            break;
    }
    return at;
}

static CaptureRefusal *write_refusal(HistoryStream *stream, CaptureRefusal refusal,
                                     const char *result) {
    size_t length = strlen(result);
    CaptureRefusal *record =
        history_begin(stream, CAPTURE_RECORD_REFUSAL, sizeof *record + capture_block_size(length));
    if (!record)
        return NULL;
    *record = refusal;
    history_put_block(record + 1, capture_block(CAPTURE_BLOCK_NAME, length, 0), result);
    history_commit(stream);
    return record;
}

void memory_record_refusal(CaptureRefusal refusal, const char *result) {
    HistoryStream *stream = history_pinned_lock();
    size_t at = place_of_locked(&refusal, result);
    if (records.refusals[at].record) {
        atomic_add64(&records.refusals[at].record->count, 1);
    } else {
        refusal.count = 1;
        refusal.is_rest = at == MOST_REFUSALS;
        if (refusal.heap < CAPTURE_MAX_HEAPS) {
            const CaptureBudget *budget = records.budgets[refusal.heap];
            refusal.budget = budget ? budget->budget : 0;
            refusal.heap_used = atomic_get64(&capture_header->heaps[refusal.heap].used);
        }
        records.refusals[at].record = write_refusal(stream, refusal, result);
        records.refusals[at].result = result;
    }
    history_pinned_unlock();
}

void memory_record_budget(uint32_t heap, uint64_t budget) {
    if (heap >= CAPTURE_MAX_HEAPS || !budget)
        return;
    HistoryStream *stream = history_pinned_lock();
    CaptureBudget *record = records.budgets[heap];
    if (record) {
        atomic_set64(&record->budget, budget);
    } else if ((record = history_begin(stream, CAPTURE_RECORD_BUDGET, sizeof *record))) {
        *record = (CaptureBudget){.budget = budget, .heap = heap};
        history_commit(stream);
        records.budgets[heap] = record;
    }
    history_pinned_unlock();
}

bool memory_budget_is_due(uint32_t heap) {
    if (heap >= CAPTURE_MAX_HEAPS)
        return false;
    uint64_t peak = atomic_get64(&capture_header->heaps[heap].peak);
    uint64_t next = atomic_get64(&records.next_peaks[heap]);
    return peak > next && atomic_replace64(&records.next_peaks[heap], next, peak + peak / 4);
}
