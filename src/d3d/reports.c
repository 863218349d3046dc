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

static bool is_held(const TrackedObject *object) {
    return tracked_of(object) && !(object->object.flags & CAPTURE_OBJECT_RELEASED);
}

/* Direct3D's DLLs have been shut down by now, so no object may be asked for its count. A device's
 * count there has one reference for each of its objects that the program holds. */
static uint64_t references_to(const Tracked *tracked, const TrackedObject *const *all,
                              size_t count) {
    if (types[tracked->type].role != CAPTURE_ROLE_DEVICE || !tracked->device)
        return tracked->held.count;
    uint64_t references = tracked->device->held;
    for (size_t i = 0; i < count; i++) {
        const Tracked *other = is_held(all[i]) ? tracked_of(all[i]) : NULL;
        references +=
            other && other != tracked && other->device == tracked->device && other->held.count;
    }
    return references;
}

static void report_live(const Tracked *tracked, uint64_t references, bool prints) {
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
        if (!is_held(objects[i]))
            continue;
        if (held < MOST_REPORTED)
            report_live(tracked, references_to(tracked, objects, count), held < printed);
        held++;
    }
    if (held > printed)
        say("%zu more objects are live; gpunames leaks lists them", held - printed);
    free(objects);
}
