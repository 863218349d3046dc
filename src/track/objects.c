#include "track/objects.h"
#include "base/text.h"
#include "track/attributes.h"
#include "track/blocks.h"
#include "track/memory_totals.h"
#include "track/sites.h"

enum {
    IDS_PER_CLAIM = 256,
    SHORTENED_NAME = 1024,
    SHORTENED_BLOCKS = 2048,
};

ObjectObserver *objects_observer;
static uint64_t claimed_ids;

void objects_observe(ObjectObserver *observer) {
    atomic_set_pointer(&objects_observer, observer);
}

static uint64_t new_id(TrackerThread *thread) {
    if (thread->next_id % IDS_PER_CLAIM == 0)
        thread->next_id = atomic_add64(&claimed_ids, IDS_PER_CLAIM);
    return ++thread->next_id;
}

static OS_INLINE TrackedObject *create(const ObjectInfo *info, bool once) {
    TrackerThread *thread = info->key.scope ? tracker_thread() : NULL;
    CaptureRef ref = thread ? heap_allocate(&thread->heap, HEAP_OBJECT_CLASS) : 0;
    if (!ref)
        return NULL;
    index_prefetch(info->key.handle);
    TrackedObject *object = capture_at(ref);
    object->object.parent = info->parent;
    object->object.created = tracker_now(thread);
    object->object.size = info->size;
    object->object.stack = sites_identify(&thread->sites, info->caller);
    object->object.usage = info->usage;
    object->object.format = info->format;
    object->object.flags = info->flags;
    object->object.type = info->key.type;
    object->object.handle = info->key.handle;
    object->name = object->attributes = object->position = 0;
    object->revision = 0;
    object->scope = info->key.scope;
    object->self = ref;
    object->companion = 0;

    IndexShard *shard = index_lock(info->key.handle);
    TrackedObject *earlier = once ? index_find_locked(shard, info->key) : NULL;
    bool inserted = !earlier && index_insert_locked(shard, object);
    if (inserted)
        atomic_set64(&object->object.id, new_id(thread));
    index_unlock(shard);
    if (!inserted) {
        heap_free(&thread->heap, ref, HEAP_OBJECT_CLASS);
        if (!earlier)
            capture_note_fault(CAPTURE_FAULT_OUT_OF_MEMORY);
        return earlier;
    }
    objects_notify(OBJECT_CREATED, object);
    return object;
}

TrackedObject *object_create(const ObjectInfo *info) {
    return create(info, false);
}

TrackedObject *object_create_once(const ObjectInfo *info) {
    return create(info, true);
}

TrackedObject *object_find(ObjectKey key) {
    IndexShard *shard = index_lock(key.handle);
    TrackedObject *object = index_find_locked(shard, key);
    index_unlock(shard);
    return object;
}

TrackedObject *object_begin_destroy(ObjectKey key) {
    IndexShard *shard = index_lock(key.handle);
    TrackedObject *object = index_take_locked(shard, key);
    index_unlock(shard);
    TrackerThread *thread = object ? tracker_thread() : NULL;
    if (thread)
        thread->dying = object;
    return object;
}

static void release_companion(TrackedObject *object, bool leaked) {
    Companion *companion = object_companion(object);
    object->companion = 0;
    if (companion)
        companion->release(companion, leaked);
}

static inline size_t size_of_block(CaptureRef ref) {
    return capture_block_size(capture_block_length(capture_at(ref)));
}

/* A record that is split over chunks could lose its start alone. So a short one goes before it,
 * with what the summary needs. */
static OS_NOINLINE void record_shortened(HistoryStream *stream, const TrackedObject *object,
                                         CaptureMoment destroyed) {
    Text blocks = {0};
    if (object->name) {
        const CaptureBlock *name = capture_at(object->name);
        size_t whole = capture_block_length(name);
        size_t length = utf8_cut((const char *)(name + 1), whole, SHORTENED_NAME);
        blocks_add(&blocks, CAPTURE_BLOCK_NAME | (length < whole ? CAPTURE_BLOCK_CUT : 0), 0,
                   name + 1, length);
    }
    for (CaptureRef ref = object->attributes; ref && blocks.length < SHORTENED_BLOCKS;
         ref = attribute_next(ref)) {
        const CaptureBlock *block = capture_at(ref);
        unsigned kind = capture_block_kind(block);
        if (kind == CAPTURE_BLOCK_MEMORY || kind == CAPTURE_BLOCK_BINDING)
            blocks_add(&blocks, kind, 0, block + 1, capture_block_length(block));
    }
    CaptureDestroy destroy = {.object = object->object, .destroyed = destroyed};
    history_write(stream, CAPTURE_RECORD_DESTROY, &destroy, sizeof destroy, blocks.bytes,
                  blocks.length);
    text_free(&blocks);
}

/* An attribute's link means nothing in a record, and without it the record packs better. */
static inline void *copy_attribute(void *to, CaptureRef ref) {
    void *end = history_copy_words(to, capture_at(ref), size_of_block(ref));
    ((CaptureBlock *)to)->aux = 0;
    return end;
}

static OS_NOINLINE void record_unpacked(HistoryStream *stream, const TrackedObject *object,
                                        CaptureMoment destroyed, size_t size) {
    bool is_large = sizeof(CaptureRecord) + size > HISTORY_LARGEST_WHOLE_RECORD;
    if (is_large)
        record_shortened(stream, object, destroyed);
    CaptureDestroy *record = history_begin(
        stream, is_large ? CAPTURE_RECORD_DESTROY_WHOLE : CAPTURE_RECORD_DESTROY, size);
    if (!record)
        return;
    record->object = object->object;
    record->destroyed = destroyed;
    void *end = record + 1;
    if (object->name)
        end = history_copy_words(end, capture_at(object->name), size_of_block(object->name));
    for (CaptureRef ref = object->attributes; ref; ref = attribute_next(ref))
        end = copy_attribute(end, ref);
    history_commit(stream);
}

static OS_INLINE void record_destruction(TrackerThread *thread, const TrackedObject *object) {
    HistoryStream *stream = &thread->history[CAPTURE_HISTORY_OBJECTS];
    CaptureMoment now = tracker_now(thread);
    size_t name_size = object->name ? size_of_block(object->name) : 0;
    size_t size = sizeof(CaptureDestroy) + name_size;
    for (CaptureRef ref = object->attributes; ref; ref = attribute_next(ref))
        size += size_of_block(ref);
    if (!history_can_pack(size)) {
        record_unpacked(stream, object, now, size);
        return;
    }
    Packing packing;
    if (!history_begin_packed(stream, CAPTURE_RECORD_DESTROY, size, &packing))
        return;
    packing_add(&packing, &object->object, sizeof object->object);
    packing_add_number(&packing, now.ticks);
    packing_add_words(&packing, now.frame, now.thread);
    if (name_size)
        packing_add(&packing, capture_at(object->name), name_size);
    for (CaptureRef ref = object->attributes; ref; ref = attribute_next(ref)) {
        const CaptureBlock *block = capture_at(ref);
        packing_add_words(&packing, 0, block->length_and_kind);
        packing_add(&packing, block + 1, size_of_block(ref) - sizeof *block);
    }
    history_commit_packed(stream, &packing);
}

/* Takes what the object held or was bound to out of the totals. The object has left the index, so
 * its attributes are read with no lock. */
static void release_memory(const TrackedObject *object) {
    for (CaptureRef ref = object->attributes; ref; ref = attribute_next(ref)) {
        const CaptureBlock *block = capture_at(ref);
        if (capture_block_kind(block) == CAPTURE_BLOCK_BINDING)
            memory_totals_unbind(((const CaptureBinding *)(block + 1))->size);
        else if (capture_block_kind(block) == CAPTURE_BLOCK_MEMORY)
            memory_totals_remove(((const CaptureMemory *)(block + 1))->heap, object->object.size);
    }
}

void object_end_destroy(TrackedObject *object) {
    if (!object)
        return;
    if (object->companion)
        release_companion(object, false);
    objects_notify(OBJECT_DESTROYED, object);
    if (object->attributes)
        release_memory(object);
    TrackerThread *thread = tracker_thread();
    if (thread)
        record_destruction(thread, object);
    atomic_set64(&object->object.id, 0);
    atomic_order();
    if (!thread)
        return;
    thread->dying = NULL;
    if (object->name)
        heap_free_block(&thread->heap, object->name);
    for (CaptureRef ref = object->attributes, next; ref; ref = next) {
        next = attribute_next(ref);
        heap_free_block(&thread->heap, ref);
    }
    heap_free(&thread->heap, object->self, HEAP_OBJECT_CLASS);
}

void object_destroy(TrackedObject *object) {
    if (!object)
        return;
    IndexShard *shard = index_lock(object->object.handle);
    index_remove_locked(shard, object);
    index_unlock(shard);
    object_end_destroy(object);
}

void object_mark_leaked(TrackedObject *object) {
    release_companion(object, true);
    release_memory(object);
    const TrackerThread *thread = tracker_thread();
    if (thread) {
        CaptureMoment now = tracker_now(thread);
        attribute_add(object, CAPTURE_BLOCK_LEAKED, &now, sizeof now);
    }
    object_set_flag(object, CAPTURE_OBJECT_LEAKED, true);
}

void object_set_size(TrackedObject *object, uint64_t size) {
    if (!object)
        return;
    atomic_set64(&object->object.size, size);
    object_set_flag(object, CAPTURE_OBJECT_SIZED, true);
}

void object_set_flag(TrackedObject *object, enum CaptureObjectFlag flag, bool is_set) {
    uint16_t flags = object ? atomic_get16(&object->object.flags) : 0;
    if (object && !(flags & flag) == is_set)
        atomic_set16(&object->object.flags, (uint16_t)(flags ^ flag));
}

void object_set_parent(TrackedObject *object, uint64_t parent) {
    if (object)
        atomic_set64(&object->object.parent, parent);
}

bool object_set_companion(TrackedObject *object, Companion *companion) {
    return object && atomic_replace64(&object->companion, 0, (uint64_t)(uintptr_t)companion);
}

void *object_companion_by_handle(uint64_t handle, uint16_t type) {
    IndexShard *shard = index_lock(handle);
    const TrackedObject *object = NULL;
    do
        object = index_next_with_handle_locked(shard, handle, object);
    while (object && object->object.type != type);
    void *companion = object_companion(object);
    index_unlock(shard);
    return companion;
}
