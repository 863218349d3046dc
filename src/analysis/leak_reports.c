#include "analysis/leak_reports.h"
#include "model/object.h"

/* A pool's child lies this far below its instance. */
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

static bool is_leak(const Entity *entity) {
    return entity->state == STATE_LEAKED && !entity_has(entity, CAPTURE_OBJECT_IMPLICIT);
}

/* Validation also reports a leaked pool's children, which are that pool's leak. */
static Entity *leak_behind(const Process *process, uint64_t id) {
    Entity *entity = process_entity(process, id);
    if (entity && entity->state == STATE_LEAKED && !is_leak(entity))
        entity = process_entity(process, entity->facts.parent);
    return entity && is_leak(entity) ? entity : NULL;
}

static bool descends_from(const Entity *entity, uint64_t ancestor) {
    for (int hop = 0; entity && hop < DEEPEST_OBJECT; hop++) {
        if (entity->facts.parent == ancestor)
            return true;
        entity = process_entity(entity->process, entity->facts.parent);
    }
    return false;
}

/* `owner` is 0 for the leaks of the whole process. */
static void collect_leaks_of(const Process *process, uint64_t owner, EntityList *leaks) {
    for (size_t i = 0; i < process->entities.count; i++) {
        Entity *entity = &process->entities.items[i];
        if (is_leak(entity) && (!owner || descends_from(entity, owner)))
            *LIST_PUSH(*leaks) = entity;
    }
}

bool message_reports_leaks(const LoggedMessage *message, EntityList *leaks) {
    leaks->count = 0;
    if (!has_leak_id(message))
        return false;
    const Process *process = message->process;
    uint64_t owner = 0;
    Bytes blocks = message->blocks;
    for (MessageObject object; message_next_object(message, &blocks, &object);) {
        CaptureRole role = object.entity ? entity_role(object.entity) : CAPTURE_ROLE_OTHER;
        bool is_owner = role == CAPTURE_ROLE_DEVICE || role == CAPTURE_ROLE_INSTANCE;
        Entity *leak = leak_behind(process, object.facts.object.id);
        if (leak)
            *LIST_PUSH(*leaks) = leak;
        else if (is_owner)
            owner = object.facts.object.id;
        else
            return false;
    }
    /* A message about many leaks lists only the first, and so does the sample of a group. */
    if (leaks->count != 1 || message->likeness != CAPTURE_LIKENESS_EQUAL)
        collect_leaks_of(process, message->likeness == CAPTURE_LIKENESS_EQUAL ? owner : 0, leaks);
    return leaks->count > 0;
}
