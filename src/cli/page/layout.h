/* Writes a layout: the heaps, the allocations, what lay in each and the gaps, at one moment. */
#ifndef GPUNAMES_CLI_PAGE_LAYOUT_H
#define GPUNAMES_CLI_PAGE_LAYOUT_H

#include "analysis/memory/moments.h"
#include "cli/page/tables.h"
#include "model/object.h"

/* One that has a `word`, such as "peak", also lists the largest names. */
void page_layout(Page *page, Process *process, const MemoryMoment *moment, const char *word);

static inline uint64_t layout_ns(const Process *process, uint64_t ticks) {
    return process_ns(process, ticks == TICKS_END ? process->last_ticks : ticks);
}

#endif
