#include "analysis/leak_reports.h"
#include "model/object.h"

/* The longest chain of parents runs from a command buffer to its pool, device, physical device and
 * instance. */
enum {
    DEEPEST_OBJECT = 4
};

static bool has_leak_id(const LoggedMessage *message) {
    static const char *const ids[] = {
        "GPUNAMES-leak",
        "UNASSIGNED-ObjectTracker-ObjectLeak",
        "VUID-vkDestroyDevice-device-00378",
        "VUID-vkDestroyDevice-device-05137",
        "VUID-vkDestroyInstance-instance-00629",
    };
    for (size_t i = 0;
         message->facts.sender != CAPTURE_SENDER_PROGRAM && i < sizeof ids / sizeof *ids; i++)
        if (message->id.size == strlen(ids[i]) &&
            memcmp(message->id.data, ids[i], message->id.size) == 0)
            return true;
    return false;
}

static bool is_leak(const Object *object) {
    return object->state == STATE_LEAKED && !object_has(object, CAPTURE_OBJECT_IMPLICIT);
}

/* Validation also reports a leaked pool's children, which are that pool's leak. */
static Object *leak_behind(const Process *process, uint64_t id) {
    Object *object = process_object(process, id);
    if (object && object->state == STATE_LEAKED && !is_leak(object))
        object = process_object(process, object->facts.parent);
    return object && is_leak(object) ? object : NULL;
}

static bool descends_from(const Object *object, uint64_t ancestor) {
    for (int hop = 0; object && hop < DEEPEST_OBJECT; hop++) {
        if (object->facts.parent == ancestor)
            return true;
        object = process_object(object->process, object->facts.parent);
    }
    return false;
}

/* Appends the leaks below a device or instance, or all those of the process if `owner` is 0. */
static void collect_leaks_of(const Process *process, uint64_t owner, ObjectList *leaks) {
    for (size_t i = 0; i < process->objects.count; i++) {
        Object *object = &process->objects.items[i];
        if (is_leak(object) && (!owner || descends_from(object, owner)))
            *LIST_PUSH(*leaks) = object;
    }
}

bool message_reports_leaks(const LoggedMessage *message, ObjectList *leaks) {
    leaks->count = 0;
    if (!has_leak_id(message))
        return false;
    const Process *process = message->process;
    uint64_t owner = 0;
    Bytes blocks = message->blocks;
    for (MessageObject mention; message_next_object(message, &blocks, &mention);) {
        CaptureRole role = mention.object ? object_role(mention.object) : CAPTURE_ROLE_OTHER;
        bool is_owner = role == CAPTURE_ROLE_DEVICE || role == CAPTURE_ROLE_INSTANCE;
        Object *leak = leak_behind(process, mention.facts.object.id);
        if (leak)
            *LIST_PUSH(*leaks) = leak;
        else if (is_owner)
            owner = mention.facts.object.id;
        else
            return false;
    }
    /* A message about many leaks lists only the first few, and a summarized message has only the
     * objects of its sample. Such a message stands for all the leaks that it could be about. */
    if (leaks->count != 1 || message->likeness != CAPTURE_LIKENESS_EQUAL)
        collect_leaks_of(process, message->likeness == CAPTURE_LIKENESS_EQUAL ? owner : 0, leaks);
    return leaks->count > 0;
}
