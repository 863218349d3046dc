/* How many bytes of each GPU memory heap are in use, and the peaks. The totals lie in the capture's
 * header, so they outlast history. Any thread may call these. */
#ifndef GPUNAMES_TRACK_MEMORY_TOTALS_H
#define GPUNAMES_TRACK_MEMORY_TOTALS_H

#include <stdint.h>

/* Returns the heap's number in the capture, which all devices of an adapter share, or UINT32_MAX if
 * there is no room. `adapter_id` tells apart adapters that have the same name. */
uint32_t memory_define_heap(const char *adapter, uint64_t adapter_id, uint32_t index,
                            uint64_t capacity, uint32_t flags);

/* Memory has been allocated or freed. With a heap of UINT32_MAX, only the overall total changes. */
void memory_totals_add(uint32_t heap, uint64_t size);
void memory_totals_remove(uint32_t heap, uint64_t size);

/* A resource has been bound to this many bytes of an allocation, or no longer is. */
void memory_totals_bind(uint64_t size);
void memory_totals_unbind(uint64_t size);

/* For the child of a fork. */
void memory_totals_forget(void);

#endif
