#include "analysis/findings.h"
#include "analysis/growth/object_series.h"
#include "analysis/leak_reports.h"
#include "model/object.h"
#include "model/summary.h"

const char *const finding_words[FINDING_KIND_COUNT] = {
    [FINDING_LEAKS] = "leaks",     [FINDING_LIVE] = "live",     [FINDING_ERRORS] = "errors",
    [FINDING_UNNAMED] = "unnamed", [FINDING_GROWTH] = "growth", [FINDING_REFUSED] = "refused",
};

static bool is_finding(const Object *object, FindingKind kind) {
    if (object_has(object, CAPTURE_OBJECT_IMPLICIT))
        return false;
    if (kind == FINDING_LEAKS)
        return object->state == STATE_LEAKED;
    if (kind == FINDING_LIVE)
        return object->state == STATE_LIVE && !object_has(object, CAPTURE_OBJECT_RELEASED) &&
               !object->process->is_running;
    CaptureRole role = object_role(object);
    return !object->name && (role == CAPTURE_ROLE_BUFFER || role == CAPTURE_ROLE_IMAGE ||
                             role == CAPTURE_ROLE_PIPELINE);
}

static void find_objects(Findings *findings, const Recording *recording, FindingKind kind,
                         Suppressions *suppressions) {
    ObjectList *list = &findings->objects[kind];
    for (size_t at = 0; at < recording->processes.count; at++) {
        Process *process = recording->processes.items[at];
        for (size_t i = 0; i < process->objects.count; i++)
            if (is_finding(&process->objects.items[i], kind))
                *LIST_PUSH(*list) = &process->objects.items[i];
        ObjectList summarized = {0};
        if (kind == FINDING_UNNAMED)
            summary_objects_ever(process, &summarized);
        for (size_t i = 0; i < summarized.count; i++)
            if (is_finding(summarized.items[i], kind))
                *LIST_PUSH(*list) = summarized.items[i];
        free(summarized.items);
    }
    if (suppressions)
        suppressions_filter(suppressions, list);
    findings->counts[kind] = objects_count(list);
}

bool findings_is_error(const Recording *recording, const LoggedMessage *message) {
    if (message->facts.severity != CAPTURE_SEVERITY_ERROR)
        return false;
    /* The leaks of the Vulkan below Direct3D are no findings, so nothing would count twice. */
    if (message->process->number >= recording->processes.count)
        return true;
    ObjectList leaks = {0};
    bool repeats_leak = message_reports_leaks(message, &leaks);
    free(leaks.items);
    return !repeats_leak;
}

static void find_errors(Findings *findings, const Recording *recording,
                        Suppressions *suppressions) {
    uint64_t ever = messages_ever(recording, CAPTURE_SEVERITY_ERROR);
    if (!ever)
        return;
    MessageLog *log = &findings->errors;
    message_log_make(log, recording, CAPTURE_SEVERITY_ERROR, FOLD_EQUAL);
    uint64_t removed = suppressions ? suppressions_filter_messages(suppressions, log) : 0;
    size_t kept = 0;
    for (size_t i = 0; i < log->list.count; i++) {
        if (!findings_is_error(recording, &log->list.items[i]))
            findings->leak_errors += log->list.items[i].count;
        else
            log->list.items[kept++] = log->list.items[i];
    }
    log->list.count = kept;
    removed += findings->leak_errors;
    findings->counts[FINDING_ERRORS] = ever > removed ? ever - removed : 0;
}

/* A rule for objects is held against the object that was asked for. */
static bool is_suppressed(Refusal *refusal, Suppressions *suppressions) {
    Object *request = &refusal->request;
    ObjectList list = {.items = &request, .count = 1, .capacity = 1};
    /* Of all but its first, such a record does not know the stacks. */
    if (suppressions && !refusal->facts.is_rest)
        suppressions_filter(suppressions, &list);
    return !list.count;
}

static void find_refusals(Findings *findings, const Recording *recording,
                          Suppressions *suppressions) {
    for (size_t at = 0; at < recording->processes.count; at++) {
        Refusals refusals = memory_limits(recording->processes.items[at]).refusals;
        for (size_t i = 0; i < refusals.count; i++) {
            if (is_suppressed(&refusals.items[i], suppressions))
                continue;
            *LIST_PUSH(findings->refusals) = refusals.items[i];
            findings->counts[FINDING_REFUSED] += refusals.items[i].facts.count;
        }
        free(refusals.items);
    }
}

/* A group that grows and is never freed is one fault, though both searches find it. */
static void link_growth_to_leaks(Findings *findings) {
    const ObjectList *leaks = &findings->objects[FINDING_LEAKS];
    GrowingGroup *groups = findings->growth.groups.items;
    size_t group_count = findings->growth.groups.count;
    if (!group_count || !leaks->count)
        return;
    SeriesKeys series = {0};
    IdMap group_of_series = {0};
    for (size_t at = 0; at < group_count; at++)
        for (size_t i = 0; i < groups[at].group.members.count; i++)
            id_map_add(&group_of_series, series_add(&series, groups[at].group.members.items[i]),
                       at);
    uint64_t *leaked = must_allocate(group_count, sizeof *leaked);
    for (size_t i = 0; i < leaks->count; i++) {
        size_t index = series_find(&series, leaks->items[i]);
        if (index == NOT_FOUND)
            continue;
        size_t at = id_map_find(&group_of_series, index);
        groups[at].has_leaked = ++leaked[at] > groups[at].count_change / 2;
        id_map_add(&findings->growth_of_leak, object_capture_id(leaks->items[i]), at);
    }
    free(leaked);
    id_map_free(&group_of_series);
    series_keys_free(&series);
}

const GrowingGroup *findings_growth_of(const Findings *findings, const Group *leaks) {
    for (size_t i = 0; findings->growth_of_leak.count && i < leaks->members.count; i++) {
        size_t at =
            id_map_find(&findings->growth_of_leak, object_capture_id(leaks->members.items[i]));
        if (at != NOT_FOUND && findings->growth.groups.items[at].has_leaked)
            return &findings->growth.groups.items[at];
    }
    return NULL;
}

void findings_group_leaks(const Findings *findings, Groups *groups) {
    groups_make(groups, &findings->objects[FINDING_LEAKS]);
    Group *list = groups->list.items;
    for (size_t i = 0, growing = 0; i < groups->list.count; i++) {
        Group group = list[i];
        if (!findings_growth_of(findings, &group))
            continue;
        memmove(&list[growing + 1], &list[growing], (i - growing) * sizeof *list);
        list[growing++] = group;
    }
}

void findings_make(Findings *findings, const Recording *recording, unsigned kinds,
                   Suppressions *suppressions) {
    *findings = (Findings){0};
    for (FindingKind kind = 0; kind < FINDING_KIND_COUNT; kind++) {
        if (!(kinds & FINDING_BIT(kind)))
            continue;
        if (kind == FINDING_ERRORS)
            find_errors(findings, recording, suppressions);
        else if (kind == FINDING_GROWTH)
            growth_find(&findings->growth, recording, suppressions);
        else if (kind == FINDING_REFUSED)
            find_refusals(findings, recording, suppressions);
        else
            find_objects(findings, recording, kind, suppressions);
    }
    if (kinds & FINDING_SLOW_FRAMES)
        slow_frames_find(&findings->slow_frames, recording);
    findings->counts[FINDING_GROWTH] = findings->growth.groups.count;
    link_growth_to_leaks(findings);
}

void findings_free(Findings *findings) {
    for (FindingKind kind = 0; kind < FINDING_KIND_COUNT; kind++)
        free(findings->objects[kind].items);
    message_log_free(&findings->errors);
    free(findings->refusals.items);
    id_map_free(&findings->growth_of_leak);
    growth_free(&findings->growth);
    slow_frames_free(&findings->slow_frames);
}
