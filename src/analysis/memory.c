#include "analysis/memory.h"
#include "base/tree.h"
#include "model/object.h"
#include "model/summary.h"

void bindings_add(Bindings *bindings, const Object *resource, uint64_t ticks) {
    Bytes blocks = resource->attributes;
    CaptureBinding binding;
    for (Block block;
         blocks_next(&blocks, CAPTURE_BLOCK_BINDING, &binding, sizeof binding, &block);)
        if (binding.ticks <= ticks)
            *LIST_PUSH(*bindings) =
                (Binding){resource, binding.memory.id, binding.offset, binding.size};
}

static int compare_bindings(const void *left, const void *right) {
    const Binding *a = left;
    const Binding *b = right;
    if (a->memory_id != b->memory_id)
        return COMPARE(a->memory_id, b->memory_id);
    if (a->offset != b->offset)
        return COMPARE(a->offset, b->offset);
    if (a->size != b->size)
        return COMPARE(b->size, a->size);
    return COMPARE(a->resource->facts.id, b->resource->facts.id);
}

void bindings_settle(Bindings *bindings) {
    LIST_SORT(*bindings, compare_bindings);
    uint64_t covered = 0;
    uint64_t limit = 0;
    for (size_t i = 0; i < bindings->count; i++) {
        Binding *range = &bindings->items[i];
        if (i == 0 || range->memory_id != range[-1].memory_id) {
            const Object *memory = process_object(range->resource->process, range->memory_id);
            limit = memory ? object_size(memory) : UINT64_MAX;
            covered = 0;
        }
        uint64_t start = range->offset > covered ? range->offset : covered;
        uint64_t end = range->offset + range->size;
        end = end < limit ? end : limit;
        range->own_bytes = end > start ? end - start : 0;
        covered = end > covered ? end : covered;
    }
}

static size_t credit_part(MemoryReport *report, size_t parent, const char *part, size_t length,
                          bool is_ours, MemoryNode amount) {
    size_t index = intern(&report->names, (uint64_t)parent << 1 | is_ours, part, length);
    size_t depth = parent == NOT_FOUND ? 0 : report->nodes.items[parent].depth + 1;
    if (index == report->nodes.count)
        *LIST_PUSH(report->nodes) =
            (MemoryNode){report->names.keys.items[index].text, is_ours, parent, depth};
    report->nodes.items[index].bytes += amount.bytes;
    report->nodes.items[index].count += amount.count;
    return index;
}

static size_t credit_name(MemoryReport *report, const char *name, MemoryNode amount) {
    size_t node = NOT_FOUND;
    const char *part = name + strspn(name, "/");
    if (!*part)
        return credit_part(report, node, name, strlen(name), false, amount);
    for (size_t depth = 1; *part; depth++) {
        size_t length = depth < MEMORY_MAX_DEPTH - 1 ? strcspn(part, "/") : strlen(part);
        node = credit_part(report, node, part, length, false, amount);
        part += length + strspn(part + length, "/");
    }
    return node;
}

static size_t credit_word(MemoryReport *report, size_t parent, const char *word,
                          MemoryNode amount) {
    return credit_part(report, parent, word, strlen(word), true, amount);
}

/* An unnamed resource goes by the name of its memory. */
static void credit_resource(MemoryReport *report, const Object *resource, const Object *memory,
                            MemoryNode amount) {
    const char *name = object_best_name(resource);
    if (!name)
        name = memory->name;
    if (name)
        credit_name(report, name, amount);
    else
        credit_word(report, credit_word(report, NOT_FOUND, "(unnamed)", amount),
                    object_type_name(resource), amount);
}

static void credit_remainder(MemoryReport *report, const Object *memory, uint64_t bytes) {
    MemoryNode amount = {.bytes = bytes};
    if (object_role(memory) != CAPTURE_ROLE_MEMORY) {
        /* A resource that is its own allocation. */
        report->bound += bytes;
        credit_resource(report, memory, memory,
                        (MemoryNode){.bytes = bytes, .count = object_count(memory)});
    } else if (bytes) {
        credit_word(report, memory->name ? credit_name(report, memory->name, amount) : NOT_FOUND,
                    "(not bound)", amount);
    }
}

static void order_nodes(MemoryReport *report) {
    size_t count = report->nodes.count;
    TreeLink *links = must_allocate(count, sizeof *links);
    for (size_t i = 0; i < count; i++)
        links[i] = (TreeLink){report->nodes.items[i].parent, report->nodes.items[i].bytes};
    report->nodes.items = tree_reorder(report->nodes.items, sizeof(MemoryNode),
                                       offsetof(MemoryNode, parent), links, count);
    report->nodes.capacity = count;
}

static void collect_object(MemoryReport *report, Object *object, uint64_t ticks) {
    CaptureMemory where;
    bindings_add(&report->bindings, object, ticks);
    if (!object_attribute(object, CAPTURE_BLOCK_MEMORY, &where, sizeof where))
        return;
    *LIST_PUSH(report->allocations) = object;
    report->allocation_count += object_count(object);
    report->allocated += object_size(object);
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
    for (size_t i = 0; i < process->objects.count; i++)
        if (process->objects.items[i].attributes.size &&
            object_is_alive_at(&process->objects.items[i], ticks))
            collect_object(report, &process->objects.items[i], ticks);
}

/* Whether a resource of the summary may lie in it. */
static bool may_hold_resources(const Object *memory) {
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
            MemoryNode amount = {.count = object_count(resource)};
            for (uint64_t left = unplaced->items[i].size; left && at < report->allocations.count;) {
                if (!unbound[at] || !may_hold_resources(report->allocations.items[at])) {
                    at++;
                    continue;
                }
                amount.bytes = left < unbound[at] ? left : unbound[at];
                credit_resource(report, resource, report->allocations.items[at], amount);
                report->bound += amount.bytes;
                unbound[at] -= amount.bytes;
                left -= amount.bytes;
                amount.count = 0;
            }
        }
    }
}

void memory_report(MemoryReport *report, Process *process, uint64_t ticks) {
    *report = (MemoryReport){0};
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
        credit_resource(report, binding.resource, report->allocations.items[at],
                        (MemoryNode){.bytes = binding.own_bytes, .count = 1});
    }
    report->bindings.count = kept;
    credit_unplaced(report, &unplaced, unbound);
    for (size_t i = 0; i < report->allocations.count; i++)
        credit_remainder(report, report->allocations.items[i], unbound[i]);
    free(unplaced.items);
    id_map_free(&allocation_index);
    free(unbound);
    order_nodes(report);
}

void memory_report_free(MemoryReport *report) {
    free(report->allocations.items);
    free(report->bindings.items);
    free(report->nodes.items);
    interner_free(&report->names);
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

static void add_span(Changes *changes, const Object *object, Change start) {
    *LIST_PUSH(*changes) = start;
    if (object->state != STATE_LIVE && object->ended.ticks != UINT64_MAX)
        *LIST_PUSH(*changes) = (Change){object->ended.ticks, 0 - start.allocated, 0 - start.bound};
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
    for (size_t i = 0; i < process->objects.count; i++) {
        const Object *object = &process->objects.items[i];
        Bytes blocks = object->attributes;
        CaptureBinding binding;
        for (Block block; bytes_take_block(&blocks, &block);)
            if (block.kind == CAPTURE_BLOCK_MEMORY)
                add_span(&changes, object,
                         (Change){object->facts.created.ticks, object_size(object)});
            else if (block.kind == CAPTURE_BLOCK_BINDING &&
                     bytes_take(&block.content, &binding, sizeof binding))
                add_span(&changes, object, (Change){binding.ticks, 0, binding.size});
    }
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
