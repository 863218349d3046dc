#include "track/scope.h"
#include "track/children.h"

/* One bit for each scope that is in use. Scope 0 is never given out. */
static uint64_t in_use[(UINT16_MAX + 1) / 64] = {1};

Scope scope_open(void) {
    for (uint32_t scope = 1; scope <= UINT16_MAX; scope++) {
        uint64_t bit = (uint64_t)1 << scope % 64;
        for (uint64_t seen; !((seen = atomic_get64(&in_use[scope / 64])) & bit);)
            if (atomic_replace64(&in_use[scope / 64], seen, seen | bit))
                return (Scope)scope;
    }
    capture_note_fault(CAPTURE_FAULT_OUT_OF_MEMORY);
    return 0;
}

void scope_close(Scope scope, void (*report)(const Object *leaked, void *context), void *context) {
    if (!scope)
        return;
    for (CaptureRef ref = index_take_scope(scope); ref;) {
        Object *object = capture_at(ref);
        ref = object->twin;
        bool is_implicit = object->object.flags & CAPTURE_OBJECT_IMPLICIT;
        if (is_implicit && !object_is_child(object)) {
            object_end_destroy(object);
            continue;
        }
        object_mark_leaked(object);
        if (report && !is_implicit)
            report(object, context);
    }
    atomic_add64(&in_use[scope / 64], 0 - ((uint64_t)1 << scope % 64));
    capture_note_time();
}
