#include "progress/timing.h"
#include "track/queue.h"

#include <stdlib.h>

/* Fills in the submission's begin and end, and a time for each of its own labels. `untimed` is
 * scratch memory, with a byte for each label. */
static void read_times(const Submission *submission, CaptureTiming *timing, uint64_t *times,
                       uint8_t *untimed) {
    QueueState *queue = submission->queue;
    const ProgressBackend *backend = queue->device->backend;
    BatchStamps stamps = {.submitted_ns = submission->recorded_ns ? submission->recorded_ns
                                                                  : submission->submitted_ns};
    timing->begin = timing->end = submission->untimed;
    if (submission->untimed == TIMED) {
        memset(untimed, CAPTURE_UNTIMED_NO_RESULT, submission->label_count);
        Timestamps raw = {.labels = times, .untimed = untimed};
        stamps.seen_ns = os_monotonic_ns();
        backend->read_timestamps(submission, &raw);
        stamps.begin = raw.begin;
        stamps.end = raw.end;
        queue_clock_add_batch(&queue->clock, backend, queue, &stamps, timing);
    }
    uint64_t latest = timing->begin;
    for (uint32_t i = 0; i < submission->label_count; i++) {
        if (timing->begin < CAPTURE_UNTIMED_END)
            times[i] = timing->begin;
        else if (untimed[i] != TIMED)
            times[i] = untimed[i];
        else if ((times[i] = queue_clock_time(&queue->clock, &stamps, times[i])) >= latest)
            latest = times[i];
        else /* Each timestamp waits for the work before it, so one that goes back is wrong. */
            times[i] = CAPTURE_UNTIMED_DISCONTINUOUS;
    }
}

/* Walks the blocks of the submission's submit record. Pass NULL to get the first. */
static const CaptureBlock *next_block(const Submission *submission, const CaptureBlock *block) {
    const char *at = block ? (const char *)block + capture_block_size(capture_block_length(block))
                           : submission->blocks.bytes;
    return submission->blocks.length && at < submission->blocks.bytes + submission->blocks.length
               ? (const void *)at
               : NULL;
}

static uint32_t count_open_labels(const Submission *submission) {
    uint32_t count = 0;
    for (const CaptureBlock *block = NULL; (block = next_block(submission, block));)
        count += capture_block_kind(block) == CAPTURE_BLOCK_OPEN_COMMAND_LABEL;
    return count;
}

/* Remembers when the regions that the submission leaves open began. The submission that ends such a
 * region repeats the time in its own record. */
static void carry_begins(OpenRegions *open, const Submission *submission, const uint64_t *times) {
    const uint64_t *end = times + submission->label_count;
    for (const CaptureBlock *block = NULL;
         times < end && (block = next_block(submission, block));) {
        unsigned kind = capture_block_kind(block);
        if (kind == CAPTURE_BLOCK_LABEL_BEGIN && open->depth++ < CAPTURE_MAX_LABEL_DEPTH)
            open->begins[open->depth - 1] = *times;
        else if (kind == CAPTURE_BLOCK_LABEL_END && open->depth)
            open->depth--;
        times += kind == CAPTURE_BLOCK_LABEL_BEGIN || kind == CAPTURE_BLOCK_LABEL_END ||
                 kind == CAPTURE_BLOCK_LABEL_INSERT;
    }
}

bool timing_record(const Submission *submission) {
    OpenRegions *open = &submission->queue->open_regions;
    uint32_t open_count = count_open_labels(submission);
    if (submission->follows_gap || open->depth != open_count + submission->event.hidden_depth)
        memset(open->begins, 0, sizeof open->begins);
    open->depth = open_count + submission->event.hidden_depth;
    CaptureTiming timing = {.count = open_count + submission->label_count};
    size_t times_size = timing.count * sizeof(uint64_t);

    /* The record is put together outside history, because reading the times calls the driver, and
     * a message from the driver is written to history too. */
    size_t content_size = sizeof timing + times_size + sizeof submission->event;
    char *content = calloc(1, content_size + submission->label_count);
    if (!content) {
        capture_note_fault(CAPTURE_FAULT_OUT_OF_MEMORY);
        memset(open->begins, 0, sizeof open->begins);
        return false;
    }
    uint64_t *times = memcpy(content + sizeof timing, open->begins, open_count * sizeof(uint64_t));
    read_times(submission, &timing, times + open_count, (uint8_t *)content + content_size);
    carry_begins(open, submission, times + open_count);
    memcpy(content, &timing, sizeof timing);
    memcpy(content + sizeof timing + times_size, &submission->event, sizeof submission->event);
    submission_write_timing(content, &submission->blocks);
    free(content);
    return timing.end >= CAPTURE_UNTIMED_END;
}
