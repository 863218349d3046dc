#include "cli/output/exports/memory_sheets.h"
#include "analysis/memory/gaps.h"
#include "analysis/memory/limits.h"
#include "model/object.h"
#include "model/stacks.h"

void heap_rows(RowSink *sink, const Process *process) {
    MemoryLimits limits = memory_limits((Process *)process);
    for (uint32_t i = 0; i < process->header.heap_count; i++) {
        const CaptureHeap *heap = &process->header.heaps[i];
        sink->number(sink, process->number);
        sink->number(sink, i);
        put_string(sink, heap->adapter);
        sink->number(sink, heap->index);
        put_string(sink, memory_heap_word(heap));
        put_if(sink, heap->capacity, heap->capacity != 0);
        put_if(sink, limits.budgets[i], limits.budgets[i] != 0);
        sink->number(sink, heap->peak);
        sink->end_row(sink);
    }
    free(limits.refusals.items);
}

void gap_rows(RowSink *sink, const Process *process) {
    uint64_t ticks = memory_peak_ticks(process);
    MemoryReport report;
    memory_report(&report, (Process *)process, ticks);
    Gaps gaps = gaps_find(&report, process, ticks);
    for (size_t i = 0; i < gaps.list.count; i++) {
        const Gap *gap = &gaps.list.items[i];
        sink->number(sink, object_capture_id(gap->memory));
        sink->number(sink, gap->offset);
        sink->number(sink, gap->bytes);
        sink->number(sink, object_capture_id(gap->last));
        sink->number(sink, process_ns(process, gap->freed_ticks));
        sink->end_row(sink);
    }
    free(gaps.list.items);
    memory_report_free(&report);
}

void refusal_rows(RowSink *sink, const Process *process) {
    Refusals refusals = memory_limits((Process *)process).refusals;
    for (size_t i = 0; i < refusals.count; i++) {
        const Refusal *refusal = &refusals.items[i];
        const CaptureRefusal *facts = &refusal->facts;
        sink->number(sink, process->number);
        sink->number(sink, i + 1);
        put_string(sink, object_type_name(&refusal->request));
        put_string(sink, refusal->result);
        put_if(sink, facts->size, facts->size != 0);
        sink->number(sink, facts->count);
        sink->number(sink, facts->at.frame);
        sink->number(sink, process_ns(process, facts->at.ticks));
        put_if(sink, facts->heap, refusal_heap(refusal) != NULL);
        put_if(sink, facts->heap_used, refusal_heap(refusal) != NULL);
        put_if(sink, facts->budget, facts->budget != 0);
        put_symbol(sink, object_site(&refusal->request));
        sink->end_row(sink);
    }
    free(refusals.items);
}

static void holder_rows_of(RowSink *sink, const Refusal *refusal, size_t number) {
    MemoryReport report;
    refusal_holders(&report, refusal);
    for (size_t i = 0; i < report.tree.nodes.count; i++) {
        const MemoryNode *node = &report.tree.nodes.items[i];
        sink->number(sink, refusal->request.process->number);
        sink->number(sink, number);
        put_string(sink, node->name);
        sink->number(sink, node->is_ours);
        sink->number(sink, node->bytes);
        sink->number(sink, refusal_is_summarized(refusal));
        sink->end_row(sink);
    }
    memory_report_free(&report);
}

void holder_rows(RowSink *sink, const Process *process) {
    Refusals refusals = memory_limits((Process *)process).refusals;
    for (size_t i = 0; i < refusals.count; i++)
        if (refusal_knows_holders(&refusals.items[i]))
            holder_rows_of(sink, &refusals.items[i], i + 1);
    free(refusals.items);
}
