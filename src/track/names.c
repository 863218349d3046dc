#include "track/names.h"
#include "capture/reader.h"
#include "track/attributes.h"

static inline CaptureRef make_name(TrackerThread *thread, const char *name, size_t length) {
    unsigned kind = CAPTURE_BLOCK_NAME;
    if (length > CAPTURE_MAX_TEXT) {
        length = CAPTURE_MAX_TEXT;
        kind |= CAPTURE_BLOCK_CUT;
        capture_note_fault(CAPTURE_FAULT_TEXT_CUT);
    }
    CaptureRef ref = heap_allocate(&thread->heap, heap_block_class(length));
    if (ref)
        history_put_block(capture_at(ref), capture_block(kind, length, 0), name);
    return ref;
}

static inline bool has_text(const CaptureBlock *block, const char *name, size_t length) {
    const char *text = (const char *)(block + 1);
    const size_t word = sizeof(uint64_t);
    if (capture_block_length(block) != length)
        return false;
    if (length < word)
        return memcmp(text, name, length) == 0;
    /* Comparisons of a fixed size need no call. The last may overlap the one before. */
    for (size_t at = 0; at + word < length; at += word)
        if (memcmp(text + at, name + at, word) != 0)
            return false;
    return memcmp(text + length - word, name + length - word, word) == 0;
}

static OS_NOINLINE void record_long_name(HistoryStream *stream, CaptureRename rename,
                                         const CaptureBlock *earlier) {
    history_write(stream, CAPTURE_RECORD_RENAME, &rename, sizeof rename, earlier,
                  capture_block_size(capture_block_length(earlier)));
}

static OS_INLINE void record_earlier_name(TrackerThread *thread, CaptureRename rename,
                                          const CaptureBlock *earlier) {
    size_t size = capture_block_size(capture_block_length(earlier));
    HistoryStream *stream = &thread->history[CAPTURE_HISTORY_RENAMES];
    Packing packing;
    if (!history_can_pack(sizeof rename + size)) {
        record_long_name(stream, rename, earlier);
    } else if (history_begin_packed(stream, CAPTURE_RECORD_RENAME, sizeof rename + size,
                                    &packing)) {
        packing_add_number(&packing, rename.id);
        packing_add_words(&packing, rename.frame, rename.revision);
        packing_add(&packing, earlier, size);
        history_commit_packed(stream, &packing);
    }
}

TrackedObject *object_set_name(ObjectKey key, const char *name, size_t length) {
    TrackerThread *thread = key.scope ? tracker_thread() : NULL;
    if (!thread)
        return object_find(key);
    CaptureRef given = length ? make_name(thread, name, length) : 0;
    CaptureRef spare = given;
    CaptureRename rename = {0};
    IndexShard *shard = index_lock(key.handle);
    TrackedObject *object = index_find_locked(shard, key);
    if (object) {
        spare = object->name;
        rename = (CaptureRename){object->object.id, atomic_get32(&capture_header->frames),
                                 object->revision};
        atomic_set32(&object->name, given);
        object_revise_locked(object);
    }
    index_unlock(shard);
    if (spare) {
        /* Many programs give the same name again in every frame. */
        if (object && !has_text(capture_at(spare), name, length))
            record_earlier_name(thread, rename, capture_at(spare));
        heap_free_block(&thread->heap, spare);
    }
    if (object)
        objects_notify(OBJECT_NAMED, object);
    return object;
}

bool object_append_name_locked(const TrackedObject *object, Text *name) {
    if (!object->name)
        return false;
    const CaptureBlock *block = capture_at(object->name);
    text_append(name, block + 1, capture_block_length(block));
    return true;
}

bool object_append_name(const TrackedObject *object, Text *name) {
    if (!object)
        return false;
    IndexShard *shard = index_lock(object->object.handle);
    bool is_named = object_append_name_locked(object, name);
    index_unlock(shard);
    return is_named;
}

typedef struct Search {
    ObjectKey key;
    Text *name;
    uint64_t latest_ticks;
} Search;

static bool match_destruction(Bytes record, void *context) {
    Search *search = context;
    CaptureRecord header;
    CaptureDestroy destroy;
    if (!bytes_take(&record, &header, sizeof header) || header.kind != CAPTURE_RECORD_DESTROY ||
        !bytes_take(&record, &destroy, sizeof destroy) ||
        destroy.object.handle != search->key.handle || destroy.object.type != search->key.type ||
        destroy.destroyed.ticks < search->latest_ticks)
        return false;
    search->latest_ticks = destroy.destroyed.ticks;
    text_clear(search->name);
    Block first;
    if (bytes_take_block(&record, &first) && first.kind == CAPTURE_BLOCK_NAME)
        text_append(search->name, first.content.data, first.content.size);
    return true;
}

bool object_was_destroyed(ObjectKey key, Text *name) {
    Search search = {key, name};
    history_search_destroyed(match_destruction, &search);
    return search.latest_ticks != 0;
}
