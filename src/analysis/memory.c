#include "analysis/memory.h"
#include "capture/format_memory.h"
#include "model/object.h"
#include "model/summary.h"

static void credit(MemoryReport *report, MemoryShare share) {
    if (report->question.wants_shares)
        *LIST_PUSH(report->shares) = share;
    else if (share.resource)
        memory_tree_add(&report->tree, share.resource, share.memory,
                        (MemoryNode){.bytes = share.bytes, .count = share.count});
    else
        memory_tree_add_unbound(&report->tree, share.memory, share.bytes, share.is_certain);
}

static void credit_remainder(MemoryReport *report, const Object *memory, uint64_t bytes,
                             bool is_certain) {
    if (object_role(memory) != CAPTURE_ROLE_MEMORY) {
        /* A resource that is its own allocation. */
        report->bound += bytes;
        credit(report, (MemoryShare){.resource = memory,
                                     .memory = memory,
                                     .bytes = bytes,
                                     .count = object_count(memory)});
    } else if (bytes) {
        credit(report, (MemoryShare){.memory = memory,
                                     .bytes = bytes,
                                     .is_certain = is_certain || !memory_had_resources(memory)});
    }
}

static void collect_object(MemoryReport *report, Object *object, uint64_t ticks) {
    CaptureMemory where;
    bindings_add(&report->bindings, object, ticks);
    if (!object_attribute(object, CAPTURE_BLOCK_MEMORY, &where, sizeof where) ||
        (report->question.is_of_one_heap && where.heap != report->question.heap))
        return;
    *LIST_PUSH(report->allocations) = object;
    report->allocation_count += object_count(object);
    report->allocated += object_size(object);
    report->imported += object_has(object, CAPTURE_OBJECT_IMPORTED) ? object_size(object) : 0;
    if (where.heap < CAPTURE_MAX_HEAPS) {
        report->heap_bytes[where.heap] += object_size(object);
        report->heap_allocations[where.heap] += object_count(object);
    }
}

/* The summary's allocations come first, the unnamed among them before the named. */
static void collect(MemoryReport *report, Process *process, uint64_t ticks) {
    ObjectList summarized = {0};
    summary_objects_at(process, ticks, &summarized);
    for (int named = 0; named < 2; named++)
        for (size_t i = 0; i < summarized.count; i++)
            if ((summarized.items[i]->name != NULL) == named)
                collect_object(report, summarized.items[i], ticks);
    free(summarized.items);
    const ObjectList *candidates = report->question.candidates;
    for (size_t i = 0; candidates && i < candidates->count; i++)
        collect_object(report, candidates->items[i], ticks);
    for (size_t i = 0; !candidates && i < process->objects.count; i++)
        if (process->objects.items[i].attributes.size &&
            object_is_alive_at(&process->objects.items[i], ticks))
            collect_object(report, &process->objects.items[i], ticks);
}

bool memory_had_resources(const Object *memory) {
    CaptureRelative last_resource;
    return object_role(memory) == CAPTURE_ROLE_MEMORY &&
           (memory->summarized_count ||
            object_attribute(memory, CAPTURE_BLOCK_SOURCE, &last_resource, sizeof last_resource));
}

/* The summary does not say which allocation a resource lay in, so such resources fill the unbound
 * bytes in turn. The named go first, which leaves named allocations to lend the others a name. */
static void credit_unplaced(MemoryReport *report, const Bindings *unplaced, uint64_t *unbound) {
    size_t at = 0;
    for (int named = 1; named >= 0; named--) {
        for (size_t i = 0; i < unplaced->count; i++) {
            const Object *resource = unplaced->items[i].resource;
            if ((object_best_name(resource) != NULL) != named)
                continue;
            MemoryShare amount = {.resource = resource, .count = object_count(resource)};
            for (uint64_t left = unplaced->items[i].size; left && at < report->allocations.count;) {
                if (!unbound[at] || !memory_had_resources(report->allocations.items[at])) {
                    at++;
                    continue;
                }
                amount.bytes = left < unbound[at] ? left : unbound[at];
                amount.memory = report->allocations.items[at];
                credit(report, amount);
                report->bound += amount.bytes;
                unbound[at] -= amount.bytes;
                left -= amount.bytes;
                amount.count = 0;
            }
        }
    }
}

static uint32_t heaps_used(const Process *process) {
    uint32_t count = 0;
    for (uint32_t i = 0; i < process->header.heap_count; i++)
        count += process->header.heaps[i].peak > 0;
    return count;
}

void memory_report(MemoryReport *report, Process *process, uint64_t ticks) {
    memory_report_for(report, process, (MemoryQuestion){.ticks = ticks});
}

void memory_report_for(MemoryReport *report, Process *process, MemoryQuestion question) {
    uint64_t ticks = question.ticks;
    *report = (MemoryReport){.question = question, .tree = {.axis = question.axis}};
    collect(report, process, ticks);
    bindings_settle(&report->bindings);
    uint64_t *unbound = must_allocate(report->allocations.count, sizeof *unbound);
    IdMap allocation_index = {0};
    for (size_t i = 0; i < report->allocations.count; i++) {
        unbound[i] = object_size(report->allocations.items[i]);
        id_map_add(&allocation_index, report->allocations.items[i]->facts.id, i);
    }
    Bindings unplaced = {0};
    bool reads_summary = ticks < process_horizon(process, CAPTURE_HISTORY_OBJECTS);
    size_t kept = 0;
    for (size_t i = 0; i < report->bindings.count; i++) {
        const Binding binding = report->bindings.items[i];
        size_t at = id_map_find(&allocation_index, binding.memory_id);
        if (at == NOT_FOUND) {
            if (reads_summary && !process_object(process, binding.memory_id))
                *LIST_PUSH(unplaced) = binding;
            continue;
        }
        report->bindings.items[kept++] = binding;
        unbound[at] -= binding.own_bytes;
        report->bound += binding.own_bytes;
        report->aliased += binding.size - binding.own_bytes;
        credit(report, (MemoryShare){.resource = binding.resource,
                                     .memory = report->allocations.items[at],
                                     .bytes = binding.own_bytes,
                                     .count = !binding.is_further});
    }
    report->bindings.count = kept;
    /* Nor does the summary say which heap a resource lay in. */
    bool can_place = !question.is_of_one_heap || !unplaced.count || heaps_used(process) == 1;
    if (can_place)
        credit_unplaced(report, &unplaced, unbound);
    for (size_t i = 0; i < report->allocations.count; i++)
        credit_remainder(report, report->allocations.items[i], unbound[i], can_place);
    free(unplaced.items);
    id_map_free(&allocation_index);
    free(unbound);
    memory_tree_finish(&report->tree);
}

void memory_report_free(MemoryReport *report) {
    free(report->allocations.items);
    free(report->bindings.items);
    free(report->shares.items);
    memory_tree_free(&report->tree);
}

const char *memory_heap_word(const CaptureHeap *heap) {
    return heap->flags & CAPTURE_HEAP_DEVICE_LOCAL ? "device-local"
           : heap->flags & CAPTURE_HEAP_UPLOAD     ? "upload"
           : heap->flags & CAPTURE_HEAP_READBACK   ? "readback"
                                                   : "host";
}

uint32_t memory_adapter_number(const Process *process, uint32_t heap) {
    const CaptureHeap *heaps = process->header.heaps;
    uint32_t number = 1;
    for (uint32_t i = 0; i < heap; i++)
        number += heaps[i].index == heaps[heap].index &&
                  strcmp(heaps[i].adapter, heaps[heap].adapter) == 0;
    return number;
}

typedef struct Change {
    uint64_t ticks;
    uint64_t allocated, bound; /* they wrap, to subtract */
} Change;

typedef LIST_OF(Change) Changes;

/* It ends with the object, unless `end` is a moment. */
static void add_span(Changes *changes, const Object *object, Change start, uint64_t end) {
    *LIST_PUSH(*changes) = start;
    if (!end)
        end = object->state == STATE_LIVE ? TICKS_END : object->ended.ticks;
    if (end != TICKS_END)
        *LIST_PUSH(*changes) =
            (Change){.ticks = end, .allocated = 0 - start.allocated, .bound = 0 - start.bound};
}

static int compare_changes(const void *left, const void *right) {
    return COMPARE(((const Change *)left)->ticks, ((const Change *)right)->ticks);
}

uint64_t memory_peak_ticks(const Process *process) {
    uint64_t horizon = process_horizon(process, CAPTURE_HISTORY_OBJECTS);
    if (process->header.peak_ticks && process->header.peak_ticks < horizon)
        return process->header.peak_ticks;
    Changes changes = {0};
    *LIST_PUSH(changes) = (Change){.ticks = horizon};
    Bindings bindings = {0};
    for (size_t i = 0; i < process->objects.count; i++) {
        const Object *object = &process->objects.items[i];
        CaptureMemory where;
        if (object_attribute(object, CAPTURE_BLOCK_MEMORY, &where, sizeof where))
            add_span(
                &changes, object,
                (Change){.ticks = object->facts.created.ticks, .allocated = object_size(object)},
                0);
        bindings.count = 0;
        bindings_add_ever(&bindings, object);
        for (size_t at = 0; at < bindings.count; at++) {
            const Binding *binding = &bindings.items[at];
            add_span(&changes, object, (Change){.ticks = binding->ticks, .bound = binding->size},
                     binding->unbound_ticks);
        }
    }
    free(bindings.items);
    LIST_SORT(changes, compare_changes);
    Change now = {0};
    Change peak = {0};
    for (size_t i = 0; i < changes.count; i++) {
        const Change *change = &changes.items[i];
        now = (Change){change->ticks, now.allocated + change->allocated, now.bound + change->bound};
        bool is_settled = i + 1 == changes.count || change[1].ticks != change->ticks;
        if (is_settled && now.ticks >= horizon &&
            (now.allocated > peak.allocated ||
             (now.allocated == peak.allocated && now.bound >= peak.bound)))
            peak = now;
    }
    free(changes.items);
    return peak.allocated ? peak.ticks : TICKS_END;
}

static uint64_t memory_in_process(const ObjectList *objects, const Process *process) {
    uint64_t bytes = 0;
    IdMap listed_memory = {0};
    Bindings bindings = {0};
    for (size_t i = 0; i < objects->count; i++) {
        const Object *object = objects->items[i];
        if (object->process != process)
            continue;
        size_t before = bindings.count;
        bindings_add(&bindings, object, TICKS_END);
        if (bindings.count == before)
            bytes += object_size(object);
        /* The memory of a summarized resource is not known, but it was alive, and so is listed. */
        if (object->summarized_count)
            bindings.count = before;
        if (object_role(object) == CAPTURE_ROLE_MEMORY)
            id_map_add(&listed_memory, object->facts.id, i);
    }
    bindings_settle(&bindings);
    for (size_t i = 0; i < bindings.count; i++)
        if (id_map_find(&listed_memory, bindings.items[i].memory_id) == NOT_FOUND)
            bytes += bindings.items[i].own_bytes;
    id_map_free(&listed_memory);
    free(bindings.items);
    return bytes;
}

uint64_t memory_of_objects(const ObjectList *objects) {
    uint64_t bytes = 0;
    for (size_t i = 0; i < objects->count; i++)
        if (i == 0 || objects->items[i]->process != objects->items[i - 1]->process)
            bytes += memory_in_process(objects, objects->items[i]->process);
    return bytes;
}
