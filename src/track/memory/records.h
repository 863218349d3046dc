/* The pinned records of refused allocations and of budgets, which are updated in place. Any thread
 * may call these. */
#ifndef GPUNAMES_TRACK_MEMORY_RECORDS_H
#define GPUNAMES_TRACK_MEMORY_RECORDS_H

#include "capture/format_memory.h"

#include <stdbool.h>

/* Counts it with the earlier ones of its stack, heap and result, or else starts a record. `result`
 * must last for ever. */
void memory_record_refusal(CaptureRefusal refusal, const char *result);

void memory_record_budget(uint32_t heap, uint64_t budget);
/* Whether the heap's peak has grown by a quarter since this last returned true, so that the driver
 * is asked for budgets a few dozen times in a run at most. */
bool memory_budget_is_due(uint32_t heap);

/* For the child of a fork. */
void memory_records_forget(void);

#endif
