#include "d3d/reports.h"
#include "d3d/tracked.h"
#include "os/process.h"
#include "track/attributes.h"
#include "track/describe.h"
#include "track/messages.h"
#include "track/scope.h"

#define LIVE_ID "GPUNAMES-live"

enum {
    MOST_REPORTED = 1000,
    PRINTED_WITHOUT_LOG = 20
};

void report_event(ObjectEvent event, const Object *object) {
    Text text = {0};
    const char *id = object_describe_event(event, object, &text);
    message_record_own(CAPTURE_SEVERITY_INFO, id, object, text_string(&text));
    os_say("%s [%s]", text_string(&text), id);
    text_free(&text);
}

/* One that had no reference is only being kept by Direct3D. Releasing it again could destroy it,
 * with parts of Direct3D shut down already, so there the added reference stays. */
static uint64_t read_references(IUnknown *self) {
    return IUnknown_AddRef(self) > 1 ? IUnknown_Release(self) : 0;
}

void report_live_objects(void) {
    static const Object *objects[MOST_REPORTED];
    size_t count = scope_list_remaining(D3D_SCOPE, objects, MOST_REPORTED);
    size_t printed =
        capture_header->options & CAPTURE_OPTION_LOG ? MOST_REPORTED : PRINTED_WITHOUT_LOG;
    Text text = {0};
    for (size_t i = 0; i < count && i < MOST_REPORTED; i++) {
        const Tracked *tracked = tracked_of(objects[i]);
        if (!tracked)
            continue;
        uint64_t references = read_references(tracked->self);
        attribute_add(tracked->object, CAPTURE_BLOCK_REFERENCES, &references, sizeof references);
        text_clear(&text);
        text_append_string(&text, "live ");
        object_describe(tracked->object, &text);
        text_printf(&text, ", refcount %u", (unsigned)references);
        message_record_own(CAPTURE_SEVERITY_WARNING, LIVE_ID, tracked->object, text_string(&text));
        if (i < printed)
            os_say("%s [" LIVE_ID "]", text_string(&text));
    }
    if (count > printed)
        os_say("%zu more objects are live; gpunames leaks lists them", count - printed);
    text_free(&text);
}
