#include "track/attributes.h"
#include "track/tracker.h"

static CaptureRef make_block(TrackerThread *thread, const Attribute *attribute) {
    bool cut = attribute->data_size > attribute->limit;
    size_t data_size = cut ? attribute->limit : attribute->data_size;
    size_t length = attribute->head_size + data_size;
    if (cut)
        capture_note_fault(CAPTURE_FAULT_TEXT_CUT);
    CaptureRef ref = heap_allocate(&thread->heap, heap_block_class(length));
    if (!ref)
        return 0;
    char *block = capture_at(ref);
    memset(block + capture_block_size(length) - 8, 0, 8);
    *(CaptureBlock *)(void *)block =
        capture_block(attribute->kind | (cut ? CAPTURE_BLOCK_CUT : 0), length, 0);
    if (attribute->head_size)
        memcpy(block + sizeof(CaptureBlock), attribute->head, attribute->head_size);
    if (data_size)
        memcpy(block + sizeof(CaptureBlock) + attribute->head_size, attribute->data, data_size);
    return ref;
}

static void push_locked(TrackedObject *object, CaptureRef ref) {
    ((CaptureBlock *)capture_at(ref))->aux = object->attributes;
    atomic_set32(&object->attributes, ref);
}

/* Unlinks the first block from `link` on that has the kind and starts with `key`. */
static CaptureRef unlink_locked(TrackedObject *object, CaptureRef *link, CaptureBlockKind kind,
                                const void *key, size_t key_size) {
    while (*link) {
        CaptureRef ref = *link;
        CaptureBlock *block = capture_at(ref);
        if (capture_block_kind(block) == kind && memcmp(block + 1, key, key_size) == 0) {
            atomic_set32(link, block->aux);
            object_revise_locked(object);
            return ref;
        }
        link = &block->aux;
    }
    return 0;
}

/* The new block goes in before the old one goes out, so that a kill in between loses nothing. */
static void replace(TrackedObject *object, const Attribute *attribute, size_t key_size, bool adds) {
    TrackerThread *thread = object ? tracker_thread() : NULL;
    if (!thread)
        return;
    CaptureRef added = adds ? make_block(thread, attribute) : 0;
    IndexShard *shard = index_lock(object->object.handle);
    CaptureRef *older = &object->attributes;
    if (added) {
        push_locked(object, added);
        older = &((CaptureBlock *)capture_at(added))->aux;
    }
    CaptureRef removed = unlink_locked(object, older, attribute->kind, attribute->head, key_size);
    index_unlock(shard);
    if (removed)
        heap_free_block(&thread->heap, removed);
}

void attribute_add_with_data(TrackedObject *object, const Attribute *attribute) {
    TrackerThread *thread = object ? tracker_thread() : NULL;
    CaptureRef ref = thread ? make_block(thread, attribute) : 0;
    if (!ref)
        return;
    IndexShard *shard = index_lock(object->object.handle);
    push_locked(object, ref);
    index_unlock(shard);
}

void attribute_add(TrackedObject *object, CaptureBlockKind kind, const void *content, size_t size) {
    attribute_add_with_data(object, &(Attribute){.kind = kind, .head = content, .head_size = size});
}

void attribute_add_text(TrackedObject *object, CaptureBlockKind kind, const char *text) {
    attribute_add_with_data(object, &(Attribute){.kind = kind,
                                                 .head = NULL,
                                                 .head_size = 0,
                                                 .data = text,
                                                 .data_size = strlen(text),
                                                 .limit = CAPTURE_MAX_TEXT});
}

void attribute_set(TrackedObject *object, CaptureBlockKind kind, const void *content, size_t size) {
    attribute_set_with_data(object, &(Attribute){.kind = kind, .head = content, .head_size = size});
}

void attribute_set_with_data(TrackedObject *object, const Attribute *attribute) {
    replace(object, attribute, 0, true);
}

void object_set_tag(TrackedObject *object, CaptureTag key, const void *data, size_t size) {
    Attribute tag = {.kind = CAPTURE_BLOCK_TAG,
                     .head = &key,
                     .head_size = sizeof key,
                     .data = data,
                     .data_size = size,
                     .limit = CAPTURE_MAX_TAG};
    replace(object, &tag, sizeof key, size > 0);
}

const CaptureBlock *attribute_find_locked(const TrackedObject *object, CaptureBlockKind kind) {
    for (CaptureRef ref = object->attributes; ref; ref = attribute_next(ref))
        if (capture_block_kind(capture_at(ref)) == kind)
            return capture_at(ref);
    return NULL;
}

bool attribute_get(const TrackedObject *object, CaptureBlockKind kind, void *content, size_t size) {
    if (!object)
        return false;
    IndexShard *shard = index_lock(object->object.handle);
    const CaptureBlock *block = attribute_find_locked(object, kind);
    if (block)
        memcpy(content, block + 1, size);
    index_unlock(shard);
    return block != NULL;
}

void attributes_copy(TrackedObject *to, const TrackedObject *from, CaptureBlockKind kind) {
    if (!from)
        return;
    /* The attributes are copied out first, because only one shard may be locked at a time. Each
     * copy is followed by its length, so that they can be walked backwards, oldest first. */
    Text copies = {0};
    IndexShard *shard = index_lock(from->object.handle);
    for (CaptureRef ref = from->attributes; ref; ref = attribute_next(ref)) {
        const CaptureBlock *block = capture_at(ref);
        uint32_t length = capture_block_length(block);
        if (capture_block_kind(block) == kind) {
            text_append(&copies, block + 1, length);
            text_append(&copies, &length, sizeof length);
        }
    }
    index_unlock(shard);
    if (copies.failed)
        capture_note_fault(CAPTURE_FAULT_OUT_OF_MEMORY);
    for (size_t end = copies.failed ? 0 : copies.length; end > 0;) {
        uint32_t length;
        memcpy(&length, copies.bytes + end - sizeof length, sizeof length);
        end -= sizeof length + length;
        attribute_add(to, kind, copies.bytes + end, length);
    }
    text_free(&copies);
}
