#include "analysis/budgets/highest.h"
#include "analysis/memory/bindings.h"
#include "analysis/moment.h"
#include "analysis/suppressions.h"
#include "analysis/totals.h"
#include "base/glob.h"
#include "model/kinds.h"
#include "model/summary.h"

typedef enum Match {
    MATCH_NO,
    MATCH_SOME, /* A group of the summary may have members of both sorts. */
    MATCH_YES,
} Match;

/* Memory is counted for resources or for allocations, since together they would count it twice. */
typedef enum Counted {
    COUNT_OBJECTS,
    COUNT_RESOURCE_BYTES,
    COUNT_ALLOCATED_BYTES,
} Counted;

typedef struct Step {
    uint64_t ns;
    uint64_t amount; /* It wraps, to subtract. */
    Match match;
} Step;

typedef struct Search {
    const Budget *budget;
    Counted counted;
    LIST_OF(Step) steps;
    Bindings bindings;
    bool has_match, reads_summary;
} Search;

/* A star in a group's name stands for a number, or at its end for anything. */
static Match match_pattern(const char *glob, const char *pattern) {
    size_t fixed = strcspn(pattern, "*");
    size_t length = strlen(pattern);
    bool matches = glob_matches(glob, pattern);
    if (fixed == length)
        return matches ? MATCH_YES : MATCH_NO;
    size_t literal = strcspn(glob, "*?[\\");
    if (strncmp(glob, pattern, literal < fixed ? literal : fixed) != 0)
        return MATCH_NO;
    if (literal <= fixed && strcmp(glob + literal, "*") == 0)
        return MATCH_YES;
    bool is_wide = length == 1 || strcmp(pattern + length - 2, "/*") == 0;
    if (is_wide || strpbrk(glob, "0123456789?["))
        return MATCH_SOME;
    return matches ? MATCH_YES : MATCH_NO;
}

static bool is_counted(const Object *object, Counted counted) {
    CaptureMemory where;
    if (counted == COUNT_ALLOCATED_BYTES)
        return object_attribute(object, CAPTURE_BLOCK_MEMORY, &where, sizeof where);
    return counted == COUNT_OBJECTS || object_role(object) == CAPTURE_ROLE_BUFFER ||
           object_role(object) == CAPTURE_ROLE_IMAGE;
}

static bool has_memory(const Object *resource) {
    Bytes blocks = resource->attributes;
    Block block;
    return blocks_next(&blocks, CAPTURE_BLOCK_BINDING, NULL, 0, &block) ||
           is_counted(resource, COUNT_ALLOCATED_BYTES);
}

static Match match_object(const Search *search, const Object *object) {
    const char *const *globs = search->budget->fields;
    if (!is_counted(object, search->counted) ||
        (globs[BUDGET_TYPE] && !glob_matches(globs[BUDGET_TYPE], object_type_name(object))))
        return MATCH_NO;
    const char *kind = globs[BUDGET_KIND] ? object_kind(object) : NULL;
    if (globs[BUDGET_KIND] && !(kind && glob_matches(globs[BUDGET_KIND], kind)))
        return MATCH_NO;
    Match match = MATCH_YES;
    if (globs[BUDGET_NAME] && object->name && object->summarized_count)
        match = match_pattern(globs[BUDGET_NAME], object->name);
    else if (globs[BUDGET_NAME])
        match = glob_matches(globs[BUDGET_NAME], object->name ? object->name : "") ? MATCH_YES
                                                                                   : MATCH_NO;
    if (!match || (!globs[BUDGET_FUNCTION] && !globs[BUDGET_MODULE]))
        return match;
    if (object->summarized_count && !object->facts.stack)
        return MATCH_SOME;
    return object_stack_matches(object, globs[BUDGET_FUNCTION], globs[BUDGET_MODULE]) ? match
                                                                                      : MATCH_NO;
}

/* What a process leaves behind is freed when it ends. */
static void add_span(Search *search, const Object *object, uint64_t begin, uint64_t end,
                     uint64_t amount) {
    const Process *process = object->process;
    if (object->state != STATE_LIVE && object->ended.ticks < end)
        end = object->ended.ticks;
    uint64_t begin_ns = process_ns(process, begin);
    uint64_t end_ns = process_ns(process, end < process->last_ticks ? end : process->last_ticks);
    *LIST_PUSH(search->steps) = (Step){.ns = begin_ns, .amount = amount, .match = MATCH_YES};
    if (end != TICKS_END || !process->is_running)
        *LIST_PUSH(search->steps) =
            (Step){.ns = (end_ns > begin_ns ? end_ns : begin_ns) + (end == TICKS_END),
                   .amount = 0 - amount,
                   .match = MATCH_YES};
}

static void add_object(Search *search, const Object *object) {
    search->has_match = true;
    if (search->counted != COUNT_RESOURCE_BYTES || is_counted(object, COUNT_ALLOCATED_BYTES)) {
        add_span(search, object, object->facts.created.ticks, TICKS_END,
                 search->counted == COUNT_OBJECTS ? 1 : object_size(object));
        return;
    }
    search->bindings.count = 0;
    bindings_add_ever(&search->bindings, object);
    for (size_t i = 0; i < search->bindings.count; i++) {
        const Binding *binding = &search->bindings.items[i];
        add_span(search, object, binding->ticks,
                 binding->unbound_ticks ? binding->unbound_ticks : TICKS_END, binding->size);
    }
}

static void add_group(Search *search, const Process *process, const SummaryGroup *group,
                      Match match) {
    bool holds_memory = group->facts.key.traits & CAPTURE_GROUP_HOLDS_MEMORY;
    search->has_match = search->reads_summary = true;
    for (size_t i = 0; i < group->changes.count; i++) {
        const CaptureObjectChange *change = &group->changes.items[i];
        uint64_t bytes = holds_memory ? change->bytes : change->bound_bytes;
        *LIST_PUSH(search->steps) = (Step){
            .ns = process_ns(process, change->ticks),
            .amount = search->counted == COUNT_OBJECTS ? (uint64_t)(int32_t)change->count : bytes,
            .match = match};
    }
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

static int compare_steps(const void *left, const void *right) {
    return COMPARE(((const Step *)left)->ns, ((const Step *)right)->ns);
}

static Highest sweep(Search *search) {
    LIST_SORT(search->steps, compare_steps);
    Highest highest = {.measure = {.is_summary = search->reads_summary}};
    Measure *measure = &highest.measure;
    uint64_t certain = 0;
    uint64_t possible = 0;
    for (size_t i = 0; i < search->steps.count; i++) {
        const Step *step = &search->steps.items[i];
        certain += step->match == MATCH_YES ? step->amount : 0;
        possible += step->amount;
        if (i + 1 < search->steps.count && step[1].ns == step->ns)
            continue;
        if ((int64_t)certain > (int64_t)measure->low) {
            measure->value = measure->low = certain;
            highest.at_ns = step->ns;
        }
        if ((int64_t)possible > (int64_t)measure->high)
            measure->high = possible;
    }
    measure->high = measure->high > measure->low ? measure->high : measure->low;
    measure->doubt = "the summary of old history cannot tell which of its objects match";
    return highest;
}

static bool has_filter(const Budget *budget) {
    for (BudgetField field = BUDGET_TYPE; field <= BUDGET_MODULE; field++)
        if (budget->fields[field])
            return true;
    return false;
}

static void list_objects(const Recording *recording, const Search *search, Highest *highest) {
    ObjectList *list = &highest->objects;
    for (size_t i = 0; i < recording->processes.count; i++) {
        Process *process = recording->processes.items[i];
        /* Ticks and nanoseconds round each other, so the last tick of that nanosecond is taken. */
        if (highest->at_ns >= process->start_ns &&
            highest->at_ns <= process_ns(process, process->last_ticks))
            moment_objects(process, process_ticks(process, highest->at_ns + 2), list);
    }
    /* All of the memory is best explained by the resources in it. */
    bool wants_all = search->counted == COUNT_ALLOCATED_BYTES && !has_filter(search->budget);
    size_t kept = 0;
    for (size_t i = 0; i < list->count; i++)
        if ((wants_all || match_object(search, list->items[i]) == MATCH_YES) &&
            (search->counted == COUNT_OBJECTS || has_memory(list->items[i])))
            list->items[kept++] = list->items[i];
    list->count = kept;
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
    list_objects(recording, &search, &highest);
    if (!search.has_match)
        highest.measure.problem = is_all_memory ? "no memory was allocated" : "it matches nothing";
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
