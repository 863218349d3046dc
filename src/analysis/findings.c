#include "analysis/findings.h"
#include "analysis/entity.h"

static unsigned findings_of(const Entity *entity) {
    if (entity_has(entity, CAPTURE_OBJECT_IMPLICIT))
        return 0;
    CaptureRole role = entity_role(entity);
    bool wants_name =
        role == CAPTURE_ROLE_BUFFER || role == CAPTURE_ROLE_IMAGE || role == CAPTURE_ROLE_PIPELINE;
    return (entity->state == STATE_LEAKED ? FINDING_LEAKED : 0) |
           (entity->state == STATE_LIVE && !entity_has(entity, CAPTURE_OBJECT_RELEASED) &&
                    !entity->process->is_running
                ? FINDING_LIVE
                : 0) |
           (wants_name && !entity->name ? FINDING_UNNAMED : 0);
}

void findings_collect(const Recording *recording, unsigned findings, EntityList *list) {
    for (size_t at = 0; at < recording->processes.count; at++) {
        const Process *process = recording->processes.items[at];
        for (size_t i = 0; i < process->entities.count; i++)
            if (findings_of(&process->entities.items[i]) & findings)
                *LIST_PUSH(*list) = &process->entities.items[i];
    }
}

Totals findings_totals(const Recording *recording) {
    Totals totals = {0};
    for (size_t at = 0; at < recording->processes.count; at++) {
        const Process *process = recording->processes.items[at];
        totals.known += process->entities.count;
        totals.objects += process->entities.count + process->header.dropped_objects;
        totals.frames += process->header.frames;
        if (process->header.memory_peak > totals.peak_bytes)
            totals.peak_bytes = process->header.memory_peak;
        for (size_t i = 0; i < process->entities.count; i++)
            totals.named += process->entities.items[i].name != NULL;
    }
    return totals;
}
