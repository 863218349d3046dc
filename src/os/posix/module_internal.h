/* What the reader of unwind tables needs to know of an ELF module. */
#ifndef GPUNAMES_OS_POSIX_MODULE_INTERNAL_H
#define GPUNAMES_OS_POSIX_MODULE_INTERNAL_H

#include <stddef.h>
#include <stdint.h>

struct OsModule;

/* The bytes from `address` to the end of its segment; 0 unless that has all the PF_ `flags`. */
size_t module_bytes_from(const struct OsModule *module, uintptr_t address, uint32_t flags);

#endif
