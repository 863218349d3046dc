/* An object's attributes: what is known of it beyond its fixed record, such as its shape, bindings
 * and tags. Each is a block in the capture file, on a list that the object owns, newest first. The
 * content is copied.
 *
 * Any thread may call these, and NULL is accepted for an object. The caller of a function that ends
 * in _locked holds the lock of the object's shard (track/index.h). */
#ifndef GPUNAMES_TRACK_ATTRIBUTES_H
#define GPUNAMES_TRACK_ATTRIBUTES_H

#include "track/index.h"

/* An attribute's content: a head of fixed size, and then data from the program, which is cut at
 * `limit` bytes. */
typedef struct Attribute {
    CaptureBlockKind kind;
    const void *head;
    size_t head_size;
    const void *data;
    size_t data_size;
    size_t limit;
} Attribute;

void attribute_add(TrackedObject *object, CaptureBlockKind kind, const void *content, size_t size);
void attribute_add_with_data(TrackedObject *object, const Attribute *attribute);
void attribute_add_text(TrackedObject *object, CaptureBlockKind kind, const char *text);
/* These replace the attribute of the kind, or add it if there is none. */
void attribute_set(TrackedObject *object, CaptureBlockKind kind, const void *content, size_t size);
void attribute_set_with_data(TrackedObject *object, const Attribute *attribute);

/* Gives `to` the attributes of the kind that `from` has, in the same order. */
void attributes_copy(TrackedObject *to, const TrackedObject *from, CaptureBlockKind kind);

/* Copies the first `size` bytes of the newest attribute of the kind. Returns false if there is
 * none. */
bool attribute_get(const TrackedObject *object, CaptureBlockKind kind, void *content, size_t size);
const CaptureBlock *attribute_find_locked(const TrackedObject *object, CaptureBlockKind kind);

/* Replaces the tag with that key, or with a size of 0 removes it. */
void object_set_tag(TrackedObject *object, CaptureTag key, const void *data, size_t size);

static inline CaptureRef attribute_next(CaptureRef ref) {
    return ((const CaptureBlock *)capture_at(ref))->aux;
}

/* Tells a reader of the running program that a block of the object is about to be reused. */
static inline void object_revise_locked(TrackedObject *object) {
    atomic_set16(&object->revision, (uint16_t)(object->revision + 1));
    atomic_order();
}

#endif
