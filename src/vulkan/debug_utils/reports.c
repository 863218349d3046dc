#include "vulkan/debug_utils/reports.h"
#include "os/process.h"
#include "track/describe.h"
#include "track/scope.h"
#include "track/sites.h"
#include "vulkan/types.h"

#include <inttypes.h>

#define LEAK_ID "GPUNAMES-leak"

enum {
    MOST_LEAK_MESSAGES = 1000
};

bool report_has_launcher(void) {
    Text value = {0};
    bool is_there = os_environment(LAUNCHER_VARIABLE, &value);
    text_free(&value);
    return is_there;
}

void report(Instance *instance, Severity severity, const char *id, Subject subject,
            const char *text) {
    OwnMessage message = {
        .severity = severity, .types = MESSAGE_GENERAL, .id = id, .subject = subject, .text = text};
    if (strncmp(id, "VUID-", strlen("VUID-")) == 0) {
        message.types = MESSAGE_VALIDATION;
    } else if (strcmp(id, LEAK_ID) == 0) {
        message.types |= MESSAGE_VALIDATION;
        message.is_never_printed = report_has_launcher();
    }
    delivery_send_own(instance, &message);
}

void rule_broken(Instance *instance, const char *vuid, Subject subject, const char *format, ...) {
    Text text = {0};
    va_list arguments;
    va_start(arguments, format);
    text_vprintf(&text, format, arguments);
    va_end(arguments);
    if (instance)
        report(instance, SEVERITY_ERROR, vuid, subject, text_string(&text));
    for (Owner *owner = instance ? NULL : atomic_get_pointer(&instance_owners); owner;
         owner = owner->next)
        if (atomic_get_pointer(&owner->dispatchable))
            report(owner_instance(owner), SEVERITY_ERROR, vuid, subject, text_string(&text));
    text_free(&text);
}

static Subject subject_of(const TrackedObject *object) {
    return (Subject){.type = types_object_type(object->object.type),
                     .handle = object->object.handle};
}

void report_leaks(Instance *instance, const Owner *owner, const char *owner_word) {
    const TrackedObject *objects[MOST_LEAK_MESSAGES];
    size_t count =
        owner->scope ? scope_list_remaining(owner->scope, objects, MOST_LEAK_MESSAGES) : 0;
    Text text = {0};
    for (size_t i = 0; i < count && i < MOST_LEAK_MESSAGES; i++) {
        const CaptureObject *facts = &objects[i]->object;
        text_clear(&text);
        object_describe(objects[i], &text);
        text_printf(&text, " leaked: its %s is destroyed first", owner_word);
        if (facts->flags & CAPTURE_OBJECT_SIZED)
            text_printf(&text, "; %" PRIu64 " bytes%s", facts->size,
                        facts->flags & CAPTURE_OBJECT_SPARSE ? " of address space" : "");
        text_append_string(&text, "; created at ");
        if (!sites_describe(facts->stack, &text))
            text_append_string(&text, "an unknown place");
        report(instance, SEVERITY_WARNING, LEAK_ID, subject_of(objects[i]), text_string(&text));
    }
    if (count > MOST_LEAK_MESSAGES) {
        text_clear(&text);
        text_printf(&text, "%zu more objects leaked; gpunames leaks lists them",
                    count - MOST_LEAK_MESSAGES);
        report(instance, SEVERITY_WARNING, LEAK_ID, NO_SUBJECT, text_string(&text));
    }
    text_free(&text);
}

void report_event(ObjectEvent event, const TrackedObject *object) {
    Instance *instance = instance_of_scope(object->scope);
    TrackerThread *thread = tracker_thread();
    if (!instance || !instance->settings.log || !thread)
        return;
    /* A destroyed object has left the index already. As the thread's `dying` object it is still
     * found, so the message gets its name. */
    const TrackedObject *dying = thread->dying;
    thread->dying = object;
    Text text = {0};
    const char *id = object_describe_event(event, object, &text);
    report(instance, SEVERITY_INFO, id, subject_of(object), text_string(&text));
    text_free(&text);
    thread->dying = dying;
}
