#include "analysis/memory.h"
#include "model/object.h"
#include "analysis/moment.h"
#include "base/tree.h"

void tenancies_add(Tenancies *tenancies, const Entity *resource, uint64_t ticks) {
    Bytes blocks = resource->attributes;
    CaptureBinding binding;
    for (Block block;
         blocks_next(&blocks, CAPTURE_BLOCK_BINDING, &binding, sizeof binding, &block);)
        if (binding.ticks <= ticks)
            *LIST_PUSH(*tenancies) =
                (Tenancy){resource, binding.memory.id, binding.offset, binding.size};
}

static int compare_tenancies(const void *left, const void *right) {
    const Tenancy *a = left;
    const Tenancy *b = right;
    if (a->memory_id != b->memory_id)
        return COMPARE(a->memory_id, b->memory_id);
    if (a->offset != b->offset)
        return COMPARE(a->offset, b->offset);
    if (a->size != b->size)
        return COMPARE(b->size, a->size);
    return COMPARE(a->resource->facts.id, b->resource->facts.id);
}

void tenancies_settle(Tenancies *tenancies) {
    LIST_SORT(*tenancies, compare_tenancies);
    uint64_t covered = 0;
    uint64_t limit = 0;
    for (size_t i = 0; i < tenancies->count; i++) {
        Tenancy *tenancy = &tenancies->items[i];
        if (i == 0 || tenancy->memory_id != tenancy[-1].memory_id) {
            const Entity *memory = process_entity(tenancy->resource->process, tenancy->memory_id);
            limit = memory ? entity_size(memory) : UINT64_MAX;
            covered = 0;
        }
        uint64_t start = tenancy->offset > covered ? tenancy->offset : covered;
        uint64_t end = tenancy->offset + tenancy->size;
        end = end < limit ? end : limit;
        tenancy->own_bytes = end > start ? end - start : 0;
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
static void credit_resource(MemoryReport *report, const Entity *resource, const Entity *memory,
                            uint64_t bytes) {
    MemoryNode amount = {.bytes = bytes, .count = 1};
    const char *name = entity_best_name(resource);
    if (!name)
        name = memory->name;
    if (name)
        credit_name(report, name, amount);
    else
        credit_word(report, credit_word(report, NOT_FOUND, "(unnamed)", amount),
                    entity_type_name(resource), amount);
}

static void credit_remainder(MemoryReport *report, const Entity *memory, uint64_t bytes) {
    MemoryNode amount = {.bytes = bytes};
    if (entity_role(memory) != CAPTURE_ROLE_MEMORY) {
        /* A resource that is its own allocation. */
        report->bound += bytes;
        credit_resource(report, memory, memory, bytes);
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

static void collect(MemoryReport *report, const Process *process, uint64_t ticks) {
    for (size_t i = 0; i < process->entities.count; i++) {
        Entity *entity = &process->entities.items[i];
        CaptureMemory where;
        if (!entity->attributes.size || !entity_is_alive_at(entity, ticks))
            continue;
        tenancies_add(&report->tenancies, entity, ticks);
        if (!entity_attribute(entity, CAPTURE_BLOCK_MEMORY, &where, sizeof where))
            continue;
        *LIST_PUSH(report->allocations) = entity;
        report->allocated += entity_size(entity);
        if (where.heap < CAPTURE_MAX_HEAPS) {
            report->heap_bytes[where.heap] += entity_size(entity);
            report->heap_allocations[where.heap]++;
        }
    }
}

void memory_report(MemoryReport *report, const Process *process, uint64_t ticks) {
    *report = (MemoryReport){0};
    collect(report, process, ticks);
    tenancies_settle(&report->tenancies);
    uint64_t *bound = must_allocate(process->entities.count, sizeof *bound);
    size_t kept = 0;
    for (size_t i = 0; i < report->tenancies.count; i++) {
        const Tenancy tenancy = report->tenancies.items[i];
        const Entity *memory = process_entity(process, tenancy.memory_id);
        if (!memory || !entity_is_alive_at(memory, ticks))
            continue;
        report->tenancies.items[kept++] = tenancy;
        bound[memory - process->entities.items] += tenancy.own_bytes;
        report->bound += tenancy.own_bytes;
        report->aliased += tenancy.size - tenancy.own_bytes;
        credit_resource(report, tenancy.resource, memory, tenancy.own_bytes);
    }
    report->tenancies.count = kept;
    for (size_t i = 0; i < report->allocations.count; i++) {
        const Entity *memory = report->allocations.items[i];
        credit_remainder(report, memory,
                         entity_size(memory) - bound[memory - process->entities.items]);
    }
    free(bound);
    order_nodes(report);
}

void memory_report_free(MemoryReport *report) {
    free(report->allocations.items);
    free(report->tenancies.items);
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

static void add_span(Changes *changes, const Entity *entity, Change start) {
    *LIST_PUSH(*changes) = start;
    if (entity->state != STATE_LIVE && entity->ended.ticks != UINT64_MAX)
        *LIST_PUSH(*changes) = (Change){entity->ended.ticks, 0 - start.allocated, 0 - start.bound};
}

static int compare_changes(const void *left, const void *right) {
    return COMPARE(((const Change *)left)->ticks, ((const Change *)right)->ticks);
}

uint64_t memory_peak_ticks(const Process *process) {
    Changes changes = {0};
    *LIST_PUSH(changes) = (Change){process->header.horizon_ticks};
    for (size_t i = 0; i < process->entities.count; i++) {
        const Entity *entity = &process->entities.items[i];
        Bytes blocks = entity->attributes;
        CaptureBinding binding;
        for (Block block; bytes_take_block(&blocks, &block);)
            if (block.kind == CAPTURE_BLOCK_MEMORY)
                add_span(&changes, entity,
                         (Change){entity->facts.created.ticks, entity_size(entity)});
            else if (block.kind == CAPTURE_BLOCK_BINDING &&
                     bytes_take(&block.content, &binding, sizeof binding))
                add_span(&changes, entity, (Change){binding.ticks, 0, binding.size});
    }
    LIST_SORT(changes, compare_changes);
    Change now = {0};
    Change peak = {0};
    for (size_t i = 0; i < changes.count; i++) {
        const Change *change = &changes.items[i];
        now = (Change){change->ticks, now.allocated + change->allocated, now.bound + change->bound};
        bool is_settled = i + 1 == changes.count || change[1].ticks != change->ticks;
        if (is_settled && now.ticks >= process->header.horizon_ticks &&
            (now.allocated > peak.allocated ||
             (now.allocated == peak.allocated && now.bound >= peak.bound)))
            peak = now;
    }
    free(changes.items);
    return peak.allocated ? peak.ticks : TICKS_END;
}

static uint64_t memory_in_process(const EntityList *entities, const Process *process) {
    uint64_t bytes = 0;
    IdMap listed_memory = {0};
    Tenancies tenancies = {0};
    for (size_t i = 0; i < entities->count; i++) {
        const Entity *entity = entities->items[i];
        if (entity->process != process)
            continue;
        size_t before = tenancies.count;
        tenancies_add(&tenancies, entity, TICKS_END);
        if (tenancies.count == before)
            bytes += entity_size(entity);
        if (entity_role(entity) == CAPTURE_ROLE_MEMORY)
            id_map_add(&listed_memory, entity->facts.id, i);
    }
    tenancies_settle(&tenancies);
    for (size_t i = 0; i < tenancies.count; i++)
        if (id_map_find(&listed_memory, tenancies.items[i].memory_id) == NOT_FOUND)
            bytes += tenancies.items[i].own_bytes;
    id_map_free(&listed_memory);
    free(tenancies.items);
    return bytes;
}

uint64_t memory_of_entities(const EntityList *entities) {
    uint64_t bytes = 0;
    for (size_t i = 0; i < entities->count; i++)
        if (i == 0 || entities->items[i]->process != entities->items[i - 1]->process)
            bytes += memory_in_process(entities, entities->items[i]->process);
    return bytes;
}
