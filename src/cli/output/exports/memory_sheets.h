/* The sheets of heaps, gaps and refused allocations. They have no state. */
#ifndef GPUNAMES_CLI_OUTPUT_EXPORTS_MEMORY_SHEETS_H
#define GPUNAMES_CLI_OUTPUT_EXPORTS_MEMORY_SHEETS_H

#include "cli/output/exports/row_sink.h"

#define HEAP_COLUMNS                                                                               \
    "process INTEGER, id INTEGER, adapter TEXT, heap INTEGER, use TEXT, "                          \
    "capacity INTEGER, budget INTEGER, peak INTEGER"
void heap_rows(RowSink *sink, const Process *process);

/* These are the gaps at the peak of memory. */
#define GAP_COLUMNS "memory INTEGER, offset INTEGER, size INTEGER, last INTEGER, freed_ns INTEGER"
void gap_rows(RowSink *sink, const Process *process);

#define REFUSAL_COLUMNS                                                                            \
    "process INTEGER, number INTEGER, type TEXT, result TEXT, size INTEGER, "                      \
    "count INTEGER, frame INTEGER, at_ns INTEGER, heap_id INTEGER, heap_bytes INTEGER, "           \
    "budget INTEGER, site_function TEXT, site_file TEXT, site_line INTEGER, site_module TEXT"
void refusal_rows(RowSink *sink, const Process *process);

#define HOLDER_COLUMNS                                                                             \
    "process INTEGER, refusal INTEGER, name TEXT, placeholder INTEGER, "                           \
    "bytes INTEGER, summarized INTEGER"
void holder_rows(RowSink *sink, const Process *process);

#endif
