#include "track/frames/blocking.h"
#include "base/text.h"

enum {
    /* The TSC's rate is not known here. This is 0.1 ms at 2.6 GHz. */
    SLOW_TSC_TICKS = 1 << 18,
    SLOW_NS = 100000,
    /* The thread's name is read again after this many times as long. */
    NAME_LIFETIME = 100,
    /* With this much of a name, the record is still packed. */
    LONGEST_NAME =
        PACKING_LARGEST_RECORD - sizeof(CaptureRecord) - sizeof(CaptureCall) - sizeof(CaptureBlock),
    RENDER_THREAD_FRAMES = 8,
};

static uint64_t slow_ticks(void) {
    return os_ticks_are_tsc ? SLOW_TSC_TICKS : SLOW_NS;
}

void blocking_thread_name(TrackerThread *thread, uint64_t now, char *name) {
    ThreadCalls *calls = &thread->calls;
    if (!calls->name_ticks || now - calls->name_ticks > NAME_LIFETIME * slow_ticks()) {
        os_thread_name(calls->name, sizeof calls->name);
        calls->name_ticks = now;
    }
    memcpy(name, calls->name, sizeof calls->name);
}

/* Another thread may destroy the object as soon as the call has returned, so it is read under its
 * lock. Returns the size of the NAME block, which is 0 if it has no name. */
static size_t read_object(ObjectKey key, CaptureCall *record, void *name_block) {
    size_t size = 0;
    IndexShard *shard = index_lock(key.handle);
    const TrackedObject *object = index_find_locked(shard, key);
    record->object = object_id(object);
    if (object && object->name) {
        const CaptureBlock *name = capture_at(object->name);
        size_t whole = capture_block_length(name);
        size_t length = utf8_cut((const char *)(name + 1), whole, LONGEST_NAME);
        unsigned kind = CAPTURE_BLOCK_NAME | (length < whole ? CAPTURE_BLOCK_CUT : 0);
        history_put_block(name_block, capture_block(kind, length, 0), name + 1);
        size = capture_block_size(length);
    }
    index_unlock(shard);
    return size;
}

static OS_NOINLINE void write_record(TrackerThread *thread, const BlockingCall *call,
                                     ShortCalls sum) {
    const ThreadCalls *calls = &thread->calls;
    bool renders =
        calls->submitting_frames >= RENDER_THREAD_FRAMES && sum.frame - calls->submit_frame <= 2;
    CaptureCall record = {
        .end = {.ticks = call->ended, .frame = sum.frame, .thread = thread->os_id},
        .ticks = sum.ticks,
        .stack = sites_identify(&thread->sites, call->caller),
        .call_count = sum.count,
        .object_count = (uint16_t)(call->object_count < 1            ? 1
                                   : call->object_count < UINT16_MAX ? call->object_count
                                                                     : UINT16_MAX),
        .type = call->key.type,
        .kind = (uint16_t)call->kind,
        .flags = (uint16_t)(call->flags | (renders ? CAPTURE_CALL_ON_RENDER_THREAD : 0))};
    blocking_thread_name(thread, call->ended, record.thread_name);
    uint64_t name[(sizeof(CaptureBlock) + LONGEST_NAME) / sizeof(uint64_t)];
    size_t name_size = read_object(call->key, &record, name);
    history_write(&thread->history[CAPTURE_HISTORY_CALLS], CAPTURE_RECORD_CALL, &record,
                  sizeof record, name, name_size);
}

void blocking_call_record(const BlockingCall *call) {
    TrackerThread *thread = tracker_thread();
    if (!thread || call->ended < call->began)
        return;
    ShortCalls own = {.ticks = call->ended - call->began,
                      .count = 1,
                      .frame = atomic_get32(&capture_header->frames)};
    if (own.ticks >= slow_ticks()) {
        write_record(thread, call, own);
        return;
    }
    ShortCalls *sum = &thread->calls.short_calls[call->kind];
    if (sum->frame != own.frame)
        *sum = (ShortCalls){.frame = own.frame};
    sum->ticks += own.ticks;
    sum->count++;
    if (sum->ticks >= slow_ticks()) {
        write_record(thread, call, *sum);
        *sum = (ShortCalls){.frame = own.frame};
    }
}
