#include "track/memory.h"
#include "track/attributes.h"
#include "track/memory/records.h"

void memory_hold(TrackedObject *object, CaptureMemory where) {
    attribute_add(object, CAPTURE_BLOCK_MEMORY, &where, sizeof where);
    /* What could not be noted would never be released. */
    if (!attribute_get(object, CAPTURE_BLOCK_MEMORY, &where, sizeof where))
        return;
    memory_totals_add(where.heap, object->object.size);
}

void memory_bind(TrackedObject *resource, ObjectKey memory, uint64_t offset, uint64_t size) {
    TrackedObject *holder = object_find(memory);
    CaptureBinding binding = {{object_id(holder), memory.handle}, offset, size, os_ticks()};
    attribute_add(resource, CAPTURE_BLOCK_BINDING, &binding, sizeof binding);
    memory_totals_bind(size);
    memory_note_resource(holder, resource);
}

void memory_note_resource(TrackedObject *memory, const TrackedObject *resource) {
    CaptureRelative source = {object_id(resource), resource->object.handle};
    CaptureRelative earlier;
    if (attribute_get(memory, CAPTURE_BLOCK_SOURCE, &earlier, sizeof earlier) &&
        earlier.id != source.id)
        object_set_flag(memory, CAPTURE_OBJECT_SHARED, true);
    attribute_set(memory, CAPTURE_BLOCK_SOURCE, &source, sizeof source);
}

void memory_refuse(const ObjectInfo *request, uint32_t heap, const char *result) {
    TrackerThread *thread = tracker_thread();
    if (thread)
        memory_record_refusal(
            (CaptureRefusal){.at = tracker_now(thread),
                             .size = request->size,
                             .heap = heap,
                             .stack = sites_identify(&thread->sites, request->caller),
                             .type = request->key.type},
            result);
}
