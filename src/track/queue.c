#include "track/queue.h"
#include "track/labels/tally.h"
#include "track/labels/times.h"

void tracked_queue_free(TrackedQueue *queue) {
    label_list_free(&queue->queue_labels);
    label_list_free(&queue->command_labels);
    text_free(&queue->blocks);
    LIST_FREE(queue->frame_ends);
    if (!queue->store)
        return;
    os_lock(&queue->store->lock);
    queue_timer_finish(queue->store);
    label_store_give_back(queue->store);
    os_unlock(&queue->store->lock);
}

static void begin_event(TrackedQueue *queue, const LabelList *own_kind) {
    const TrackerThread *thread = tracker_thread();
    queue->event = (CaptureQueueEvent){
        queue->id, queue->event.serial + 1, thread ? tracker_now(thread) : (CaptureMoment){0},
        own_kind->open_count ? own_kind->open[own_kind->open_count - 1].ticks : 0,
        own_kind->hidden_depth};
    if (queue->blocks.failed)
        text_free(&queue->blocks);
    queue->blocks.length = 0;
    blocks_add_all(&queue->blocks, &queue->queue_labels.blocks);
}

/* The labels are counted first, since the record may refer to paths that this pins. */
static void write_event(TrackedQueue *queue, CaptureRecordKind kind) {
    TrackerThread *thread = tracker_thread();
    if (!queue->store)
        queue->store = label_store_take(queue->id);
    LabelStore *store = queue->store;
    const Text *blocks = &queue->blocks;
    if (store) {
        os_lock(&store->lock);
        if (kind == CAPTURE_RECORD_SUBMIT)
            blocks = labels_count_submission(store, &queue->event, blocks);
        else
            labels_count_queue_label(store, &queue->event, blocks);
    }
    if (thread && kind == CAPTURE_RECORD_SUBMIT)
        thread_calls_note_submission(&thread->calls, queue->event.at.frame);
    if (thread)
        history_write(&thread->history[CAPTURE_HISTORY_QUEUES], kind, &queue->event,
                      sizeof queue->event, blocks->bytes, blocks->length);
    if (store)
        os_unlock(&store->lock);
}

bool tracked_queue_label(TrackedQueue *queue, CaptureBlockKind kind, const Label *label) {
    if (kind == CAPTURE_BLOCK_LABEL_INSERT && label_is_frame_marker(label)) {
        tracker_end_frame((FrameEnd){.source = CAPTURE_FRAME_MARKER, .place = queue->id});
        return true;
    }
    os_lock(&queue->event_lock);
    if (!label && !label_list_depth(&queue->queue_labels)) {
        os_unlock(&queue->event_lock);
        return false;
    }
    begin_event(queue, &queue->queue_labels);
    if (label)
        blocks_add(&queue->blocks, kind, label_pack_color(label->color), label->text,
                   label->length);
    else
        blocks_add(&queue->blocks, kind, 0, "", 0);
    write_event(queue, CAPTURE_RECORD_QUEUE_LABEL);
    FrameEnd end;
    if (kind != CAPTURE_BLOCK_LABEL_BEGIN && frame_labels_have_glob() &&
        frame_labels_find_on_queue(queue->id, &queue->queue_labels, label, &end))
        tracker_end_frame(end);
    os_lock(&queue->lock);
    if (!label)
        label_stack_pop(&queue->queue_labels);
    else if (kind == CAPTURE_BLOCK_LABEL_BEGIN)
        label_stack_push(&queue->queue_labels, CAPTURE_BLOCK_OPEN_QUEUE_LABEL, label,
                         queue->event.at.ticks);
    else
        label_stack_insert(&queue->queue_labels, label);
    os_unlock(&queue->lock);
    os_unlock(&queue->event_lock);
    return true;
}

void submission_begin(TrackedQueue *queue) {
    os_lock(&queue->event_lock);
    begin_event(queue, &queue->command_labels);
    blocks_add_all(&queue->blocks, &queue->command_labels.blocks);
}

void submission_add_sync(TrackedQueue *queue, CaptureBlockKind kind, CaptureSync sync) {
    blocks_add(&queue->blocks, kind, 0, &sync, sizeof sync);
}

/* A submission that is followed on the GPU needs all of its blocks in one piece. */
static bool may_leave_labels_in_place(const TrackedQueue *queue) {
    const uint32_t following =
        CAPTURE_OPTION_GPU_TIME | CAPTURE_OPTION_BREADCRUMBS | CAPTURE_OPTION_HANG_TIMEOUT;
    return queue->store && !(queue->event.flags & CAPTURE_EVENT_IMMEDIATE) &&
           !(atomic_get32(&capture_header->options) & following);
}

bool submission_add_commands(TrackedQueue *queue, uint64_t id, const LabelList *labels) {
    blocks_add(&queue->blocks, CAPTURE_BLOCK_COMMAND_BUFFER, 0, &id, sizeof id);
    const Text *blocks = &labels->blocks;
    if (blocks->length && may_leave_labels_in_place(queue))
        blocks_add(&queue->blocks, LABEL_BLOCK_ELSEWHERE, 0, &blocks, sizeof(const Text *));
    else
        blocks_add_all(&queue->blocks, blocks);
    if (frame_labels_have_glob() || queue->event.flags & CAPTURE_EVENT_IMMEDIATE)
        frame_labels_find_in_commands(queue->id, &queue->queue_labels, &queue->command_labels,
                                      labels, &queue->frame_ends);
    return label_stack_apply(&queue->command_labels, labels, queue->event.at.ticks);
}

void submission_end(TrackedQueue *queue) {
    write_event(queue, CAPTURE_RECORD_SUBMIT);
    for (size_t i = 0; i < queue->frame_ends.count; i++)
        tracker_end_frame(queue->frame_ends.items[i]);
    LIST_CLEAR(queue->frame_ends);
    os_unlock(&queue->event_lock);
}

void submission_write_timing(const void *content, const Text *blocks) {
    const CaptureTiming *timing = content;
    const uint64_t *times = (const void *)(timing + 1);
    const CaptureQueueEvent *event = (const void *)(times + timing->count);
    LabelStore *store = label_store_lock(event->queue);
    if (store)
        blocks = labels_time_submission(store, event, blocks, timing, times);
    history_write(history_ordered_lock(), CAPTURE_RECORD_TIMING, content,
                  (size_t)((const char *)(event + 1) - (const char *)content), blocks->bytes,
                  blocks->length);
    history_ordered_unlock();
    if (store)
        os_unlock(&store->lock);
}
