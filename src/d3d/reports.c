#include "d3d/reports.h"
#include "base/say.h"
#include "d3d/tracked.h"
#include "track/attributes.h"
#include "track/describe.h"
#include "track/messages.h"
#include "track/scope.h"

#include <stdlib.h>

#define LIVE_ID "GPUNAMES-live"

enum {
    MOST_REPORTED = 1000,
    PRINTED_WITHOUT_LOG = 20
};

void report_event(ObjectEvent event, const TrackedObject *object) {
    Text text = {0};
    const char *id = object_describe_event(event, object, &text);
    message_record_own(CAPTURE_SEVERITY_INFO, id, object, text_string(&text));
    say("%s [%s]", text_string(&text), id);
    text_free(&text);
}

/* Direct3D's DLLs have been shut down by now, so no object may be asked for its count. */
static uint64_t references_to(const Tracked *tracked) {
    return types[tracked->type].role == CAPTURE_ROLE_DEVICE && tracked->device
               ? tracked->device->held
               : tracked->held.count;
}

static void report_live(const Tracked *tracked, bool prints) {
    uint64_t references = references_to(tracked);
    attribute_add(tracked->object, CAPTURE_BLOCK_REFERENCES, &references, sizeof references);
    Text text = {0};
    text_append_string(&text, "live ");
    object_describe(tracked->object, &text);
    text_printf(&text, ", refcount %u", (unsigned)references);
    message_record_own(CAPTURE_SEVERITY_WARNING, LIVE_ID, tracked->object, text_string(&text));
    if (prints)
        say("%s [" LIVE_ID "]", text_string(&text));
    text_free(&text);
}

void report_live_objects(void) {
    const TrackedObject *none;
    size_t count = scope_list_remaining(D3D_SCOPE, &none, 0);
    const TrackedObject **objects = count ? malloc(count * sizeof(TrackedObject *)) : NULL;
    if (!objects)
        return;
    scope_list_remaining(D3D_SCOPE, objects, count);
    size_t printed =
        capture_header->options & CAPTURE_OPTION_LOG ? MOST_REPORTED : PRINTED_WITHOUT_LOG;
    size_t held = 0;
    for (size_t i = 0; i < count; i++) {
        const Tracked *tracked = tracked_of(objects[i]);
        if (!tracked || objects[i]->object.flags & CAPTURE_OBJECT_RELEASED)
            continue;
        if (held < MOST_REPORTED)
            report_live(tracked, held < printed);
        held++;
    }
    if (held > printed)
        say("%zu more objects are live; gpunames leaks lists them", held - printed);
    free(objects);
}
