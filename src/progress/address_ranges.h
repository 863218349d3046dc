/* The ranges of GPU addresses that objects hold, and those that they held last. They are kept in
 * memory, and only those at a fault's address reach the capture.
 *
 * The graphics API's code owns the table. Any thread may call these, and they call nothing but the
 * C library. The table is split by handle into shards, each with a lock. */
#ifndef GPUNAMES_PROGRESS_ADDRESS_RANGES_H
#define GPUNAMES_PROGRESS_ADDRESS_RANGES_H

#include "base/list.h"
#include "capture/format_gpu.h"

typedef struct AddressRanges AddressRanges;

typedef struct AddressRange {
    CaptureFaultRange facts;
    uint16_t scope; /* It is that of the object, or 0 if the object is not known. */
} AddressRange;

typedef LIST_OF(AddressRange) AddressRangeList;

/* NULL if memory has run out. */
AddressRanges *address_ranges_create(void);
/* It accepts NULL. */
void address_ranges_free(AddressRanges *table);

void address_ranges_bind(AddressRanges *table, const AddressRange *range);
/* The range may be any part of what its object has bound. Its `unbound` says when. */
void address_ranges_unbind(AddressRanges *table, const AddressRange *range);

/* Appends the ranges that have an address from `first` to `last`: bound ones first, then the latest
 * unbound. Returns false if some bound ranges could not be kept. */
bool address_ranges_find(AddressRanges *table, uint64_t first, uint64_t last,
                         AddressRangeList *found);

#endif
