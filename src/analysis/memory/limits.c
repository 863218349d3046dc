#include "analysis/memory/limits.h"
#include "model/object.h"

typedef struct Reading {
    Process *process;
    MemoryLimits limits;
} Reading;

static void read_refusal(Reading *reading, Bytes content) {
    CaptureRefusal facts;
    Block result;
    if (!bytes_take(&content, &facts, sizeof facts) || facts.type >= PROCESS_MAX_TYPES ||
        !facts.count || !blocks_next(&content, CAPTURE_BLOCK_NAME, NULL, 0, &result))
        return;
    *LIST_PUSH(reading->limits.refusals) = (Refusal){
        .facts = facts,
        .result = arena_copy(&reading->process->arena, result.content.data, result.content.size),
        .request = {
            .facts = {.size = facts.size, .stack = facts.stack, .type = (uint16_t)facts.type},
            .process = reading->process}};
}

static bool read_record(void *context, CaptureRecordKind kind, Bytes content) {
    Reading *reading = context;
    CaptureBudget budget;
    if (kind == CAPTURE_RECORD_REFUSAL)
        read_refusal(reading, content);
    else if (kind == CAPTURE_RECORD_BUDGET && bytes_take(&content, &budget, sizeof budget) &&
             budget.heap < CAPTURE_MAX_HEAPS)
        reading->limits.budgets[budget.heap] = budget.budget;
    return true;
}

MemoryLimits memory_limits(Process *process) {
    Reading reading = {.process = process};
    if (process->header.version > 1)
        process_scan_kinds(process, 0, read_record, &reading);
    return reading.limits;
}

const CaptureHeap *refusal_heap(const Refusal *refusal) {
    const CaptureHeader *header = &refusal->request.process->header;
    return refusal->facts.heap < header->heap_count ? &header->heaps[refusal->facts.heap] : NULL;
}

bool refusal_is_summarized(const Refusal *refusal) {
    return refusal->facts.at.ticks <
           process_horizon(refusal->request.process, CAPTURE_HISTORY_OBJECTS);
}

bool refusal_knows_holders(const Refusal *refusal) {
    return refusal_heap(refusal) &&
           !(refusal->request.process->header.dropped_objects && refusal_is_summarized(refusal));
}

void refusal_holders(MemoryReport *report, const Refusal *refusal) {
    memory_report_for(report, refusal->request.process,
                      (MemoryQuestion){.ticks = refusal->facts.at.ticks,
                                       .axis = MEMORY_BY_HOLDER,
                                       .is_of_one_heap = true,
                                       .heap = refusal->facts.heap});
}
