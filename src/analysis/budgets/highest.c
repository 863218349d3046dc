#include "analysis/budgets/highest.h"
#include "analysis/memory/bindings.h"
#include "analysis/moment.h"
#include "analysis/objects/name_match.h"
#include "analysis/suppressions.h"
#include "analysis/sweep.h"
#include "analysis/totals.h"
#include "base/glob.h"
#include "capture/resolution.h"
#include "model/kinds.h"
#include "model/summary.h"

typedef struct Search {
    const Budget *budget;
    Counted counted;
    SweepSteps steps;
    Bindings bindings;
    Peak one_member; /* The summary proves that this much was alive, though not when. */
    bool has_match, reads_summary, has_doubtful_match;
} Search;

static bool is_counted(const Object *object, Counted counted) {
    CaptureMemory where;
    if (counted == COUNT_ALLOCATED_BYTES)
        return object_attribute(object, CAPTURE_BLOCK_MEMORY, &where, sizeof where);
    return counted == COUNT_OBJECTS || object_role(object) == CAPTURE_ROLE_BUFFER ||
           object_role(object) == CAPTURE_ROLE_IMAGE;
}

/* Returns NULL if the resource had no memory then. A sparse one has no size of its own, so a copy
 * stands for it, with the size of its pages. */
static Object *with_memory(Search *search, Object *resource, uint64_t ticks) {
    if (is_counted(resource, COUNT_ALLOCATED_BYTES))
        return resource;
    search->bindings.count = 0;
    bindings_add(&search->bindings, resource, ticks);
    if (!search->bindings.count || !object_has(resource, CAPTURE_OBJECT_SPARSE))
        return search->bindings.count ? resource : NULL;
    Object *copy = arena_take(&resource->process->arena, sizeof *copy);
    *copy = *resource;
    copy->facts.flags &= (uint16_t)~CAPTURE_OBJECT_SPARSE;
    copy->facts.size = 0;
    for (size_t i = 0; i < search->bindings.count; i++)
        copy->facts.size += search->bindings.items[i].size;
    return copy;
}

static Match match_object(const Search *search, const Object *object) {
    const char *const *globs = search->budget->fields;
    if (!is_counted(object, search->counted) ||
        (globs[BUDGET_TYPE] && !glob_matches(globs[BUDGET_TYPE], object_type_name(object))))
        return MATCH_NO;
    const char *kind = globs[BUDGET_KIND] ? object_kind(object) : NULL;
    if (globs[BUDGET_KIND] && !(kind && glob_matches(globs[BUDGET_KIND], kind)))
        return MATCH_NO;
    Match match =
        globs[BUDGET_NAME] ? name_match(globs[BUDGET_NAME], object, object->name) : MATCH_YES;
    if (!match || (!globs[BUDGET_FUNCTION] && !globs[BUDGET_MODULE]))
        return match;
    if (object->summarized_count && !object->facts.stack)
        return MATCH_UNKNOWN;
    return object_stack_matches(object, globs[BUDGET_FUNCTION], globs[BUDGET_MODULE]) ? match
                                                                                      : MATCH_NO;
}

static void add_object(Search *search, const Object *object) {
    search->has_match = true;
    if (search->counted != COUNT_RESOURCE_BYTES || is_counted(object, COUNT_ALLOCATED_BYTES)) {
        sweep_add(&search->steps, object, object->facts.created.ticks, TICKS_END,
                  search->counted == COUNT_OBJECTS ? 1 : object_size(object));
        return;
    }
    search->bindings.count = 0;
    bindings_add_ever(&search->bindings, object);
    for (size_t i = 0; i < search->bindings.count; i++) {
        const Binding *binding = &search->bindings.items[i];
        sweep_add(&search->steps, object, binding->ticks,
                  binding->unbound_ticks ? binding->unbound_ticks : TICKS_END, binding->size);
    }
}

static void add_doubt(Search *search, uint64_t begin_ns, uint64_t end_ns, uint64_t amount) {
    *LIST_PUSH(search->steps) = (SweepStep){.ns = begin_ns, .amount = amount, .is_doubtful = true};
    *LIST_PUSH(search->steps) =
        (SweepStep){.ns = end_ns, .amount = 0 - amount, .is_doubtful = true};
}

/* A change stands for others since the start of its interval. This is no later than that start. */
static uint64_t interval_start(const Process *process, CaptureResolution resolution,
                               const CaptureObjectChange *change) {
    if (!change->frame)
        return change->ticks - change->ticks % resolution_ticks(resolution);
    uint64_t frames = resolution_frames(resolution);
    if (!frames)
        return change->ticks;
    uint64_t first = change->frame - change->frame % frames;
    uint64_t start =
        first ? moment_ticks(process, (Moment){.kind = MOMENT_FRAME, .value = first - 1}) : 0;
    return start < change->ticks ? start : 0;
}

/* Inside an interval, as much as `overlap` may have gone already. The rest is certain. */
static void add_changes(Search *search, const Process *process, const SummaryGroup *group,
                        Match match, uint64_t overlap) {
    const CaptureObjectGroup *facts = &group->facts;
    uint64_t alive = 0;
    uint64_t certain = 0;
    for (size_t i = 0; i < group->changes.count; i++) {
        const CaptureObjectChange *change = &group->changes.items[i];
        uint64_t amount = search->counted == COUNT_OBJECTS ? (uint64_t)(int32_t)change->count
                          : facts->key.traits & CAPTURE_GROUP_HOLDS_MEMORY ? change->bytes
                                                                           : change->bound_bytes;
        alive += amount;
        bool is_certain = match == MATCH_YES && (int64_t)alive > 0 && alive > overlap;
        uint64_t added = (is_certain ? alive - overlap : 0) - certain;
        certain += added;
        uint64_t ns = process_ns(process, change->ticks);
        if (added)
            *LIST_PUSH(search->steps) = (SweepStep){.ns = ns, .amount = added};
        if (amount != added)
            *LIST_PUSH(search->steps) =
                (SweepStep){.ns = ns, .amount = amount - added, .is_doubtful = true};
        uint64_t start = interval_start(process, facts->resolution, change);
        uint64_t start_ns = process_ns(process, start > facts->first ? start : facts->first);
        if ((int64_t)amount > 0 && start_ns < ns)
            add_doubt(search, start_ns, ns, amount);
    }
}

static void add_group(Search *search, const Process *process, const SummaryGroup *group,
                      Match match) {
    const CaptureObjectGroup *facts = &group->facts;
    bool counts_objects = search->counted == COUNT_OBJECTS;
    search->has_match |= match != MATCH_UNKNOWN;
    search->reads_summary = true;
    search->has_doubtful_match |= match != MATCH_YES;
    if (!counts_objects &&
        !(facts->key.traits & (CAPTURE_GROUP_HOLDS_MEMORY | CAPTURE_GROUP_BOUND)))
        return;
    bool is_merged = !resolution_is_exact(facts->resolution);
    uint64_t ever = counts_objects ? facts->count : facts->bytes;
    uint64_t overlap = !group->overlap.count ? ever
                       : counts_objects      ? group->overlap.count
                                             : group->overlap.bytes;
    add_changes(search, process, group, match, is_merged ? overlap : 0);
    if (!is_merged)
        return;
    /* As much may also have come and gone unseen. */
    uint64_t first_ns = process_ns(process, facts->first);
    add_doubt(search, first_ns, process_ns(process, facts->last) + 1, overlap);
    /* A sparse resource's size says nothing of what was bound to it. */
    if (match == MATCH_YES && ever / facts->count > search->one_member.amount &&
        (counts_objects || !(facts->key.flags & CAPTURE_OBJECT_SPARSE)))
        search->one_member = (Peak){.amount = ever / facts->count, .at_ns = first_ns};
}

static void add_process(Search *search, Process *process) {
    for (size_t i = 0; i < process->objects.count; i++)
        if (match_object(search, &process->objects.items[i]))
            add_object(search, &process->objects.items[i]);
    ObjectList groups = {0};
    summary_objects_ever(process, &groups);
    /* It has an object for each group that has members, in their order. */
    for (size_t i = 0, next = 0; i < process->summary.count; i++) {
        const SummaryGroup *group = &process->summary.items[i];
        Match match = group->facts.count ? match_object(search, groups.items[next++]) : MATCH_NO;
        if (match)
            add_group(search, process, group, match);
    }
    free(groups.items);
}

static Highest sweep(Search *search) {
    Peak peak = sweep_peak(&search->steps);
    Peak proven = search->one_member.amount > peak.amount ? search->one_member : peak;
    uint64_t high = peak.with_doubtful > proven.amount ? peak.with_doubtful : proven.amount;
    return (Highest){
        .measure =
            {.value = proven.amount,
             .low = proven.amount,
             .high = high,
             .doubt =
                 search->has_doubtful_match
                     ? "the summary of old history cannot tell which of its objects match"
                     : "a higher peak in summarized history cannot be ruled out; raise --max-size",
             .is_summary = search->reads_summary},
        .counted = search->counted,
        .at_ns = proven.at_ns};
}

static bool has_filter(const Budget *budget) {
    for (BudgetField field = BUDGET_TYPE; field <= BUDGET_MODULE; field++)
        if (budget->fields[field])
            return true;
    return false;
}

ObjectList highest_objects(const Recording *recording, const Budget *budget,
                           const Highest *highest) {
    Search search = {.budget = budget, .counted = highest->counted};
    /* All of the memory is best explained by the resources in it. */
    bool wants_all = search.counted == COUNT_ALLOCATED_BYTES && !has_filter(budget);
    ObjectList list = {0};
    for (size_t at = 0; at < recording->processes.count; at++) {
        Process *process = recording->processes.items[at];
        if (highest->at_ns < process->start_ns ||
            highest->at_ns > process_ns(process, process->last_ticks))
            continue;
        /* Ticks and nanoseconds round each other, so the last tick of that nanosecond is taken. */
        uint64_t ticks = process_ticks(process, highest->at_ns + 2);
        size_t kept = list.count;
        moment_objects(process, ticks, &list);
        for (size_t i = kept; i < list.count; i++) {
            Object *object = list.items[i];
            if (!wants_all && match_object(&search, object) != MATCH_YES)
                continue;
            if (search.counted != COUNT_OBJECTS)
                object = with_memory(&search, object, ticks);
            if (object)
                list.items[kept++] = object;
        }
        list.count = kept;
    }
    free(search.bindings.items);
    return list;
}

Highest highest_find(const Recording *recording, const Budget *budget) {
    bool is_all_memory = budget->subject == BUDGET_MEMORY && !has_filter(budget);
    Search search = {.budget = budget,
                     .counted = budget->subject == BUDGET_OBJECTS ? COUNT_OBJECTS
                                : is_all_memory                   ? COUNT_ALLOCATED_BYTES
                                                                  : COUNT_RESOURCE_BYTES};
    for (;; search.counted = COUNT_ALLOCATED_BYTES) {
        for (size_t i = 0; i < recording->processes.count; i++)
            add_process(&search, recording->processes.items[i]);
        if (search.has_match || search.counted != COUNT_RESOURCE_BYTES)
            break;
    }
    Highest highest = sweep(&search);
    if (!search.has_match)
        highest.measure.problem =
            is_all_memory ? "no memory was allocated"
            : search.has_doubtful_match
                ? "it matches nothing that the summary of old history can tell"
                : "it matches nothing";
    for (size_t i = 0; i < recording->processes.count; i++) {
        if (recording->processes.items[i]->header.dropped_objects) {
            highest.measure.high = UINT64_MAX;
            highest.measure.doubt = "history has dropped objects; raise --max-size";
        }
    }
    /* One process's own peak is exact, whatever history has dropped. */
    if (is_all_memory && search.has_match && recording->processes.count == 1)
        highest.measure = measure_exact(totals_make(recording).peak_bytes);
    free(search.steps.items);
    free(search.bindings.items);
    return highest;
}
