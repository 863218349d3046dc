#include "d3d/references.h"

static void set_count_locked(Tracked *tracked, ULONG count) {
    tracked->held.count = count;
    TrackedObject *object = tracked->object;
    /* An adopted object had references before it was tracked, so its count proves nothing. A
     * device's count is kept in devices.c. */
    if (object->object.flags & CAPTURE_OBJECT_ADOPTED ||
        types[tracked->type].role == CAPTURE_ROLE_DEVICE)
        return;
    if (object->object.flags & CAPTURE_OBJECT_IMPLICIT)
        object_set_flag(object, CAPTURE_OBJECT_HELD, count > 0);
    else
        object_set_flag(object, CAPTURE_OBJECT_RELEASED, count == 0);
}

static void change_locked(Tracked *tracked, int change) {
    Held *held = &tracked->held;
    held->calls_overlap |= held->calls > 0;
    if (change > 0 || held->count > 0)
        set_count_locked(tracked, held->count + (ULONG)change);
    else if (!(tracked->object->object.flags & CAPTURE_OBJECT_IMPLICIT))
        held->is_our_count = false; /* The program got this reference unseen. */
}

static void change_count(Tracked *tracked, int change) {
    IndexShard *shard = index_lock((uintptr_t)tracked->self);
    change_locked(tracked, change);
    index_unlock(shard);
}

void references_note_added(Tracked *tracked) {
    change_count(tracked, 1);
}

void references_note_released(Tracked *tracked) {
    if (tracked)
        change_count(tracked, -1);
}

void references_follow_runtime(Tracked *tracked) {
    if (!tracked || tracked->object->object.flags & CAPTURE_OBJECT_IMPLICIT)
        return;
    IndexShard *shard = index_lock((uintptr_t)tracked->self);
    tracked->held.is_our_count = false;
    index_unlock(shard);
}

/* By now the object may be destroyed, and another may have its address, so its id is checked. The
 * results of calls that overlap come in no known order. They are ignored, and the changes that were
 * counted before each call stand. */
static void end_call(uint64_t handle, uint64_t id, ULONG returned) {
    IndexShard *shard = index_lock(handle);
    const TrackedObject *object = index_next_with_handle_locked(shard, handle, NULL);
    Tracked *tracked = object_id(object) == id ? tracked_of(object) : NULL;
    if (tracked) {
        Held *held = &tracked->held;
        if (!held->calls_overlap && (!held->is_our_count || returned < held->count))
            set_count_locked(tracked, returned);
        if (--held->calls == 0)
            held->calls_overlap = false;
    }
    index_unlock(shard);
}

uintptr_t references_count_call(Tracked *tracked, const Call *call, int change) {
    uint64_t handle = (uintptr_t)tracked->self;
    uint64_t id = object_id(tracked->object);
    IndexShard *shard = index_lock(handle);
    change_locked(tracked, change);
    tracked->held.calls++;
    index_unlock(shard);
    uintptr_t result = call_original(call);
    end_call(handle, id, (ULONG)result);
    return result;
}
