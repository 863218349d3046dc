/* What a Windows module says of the PDB file that has its symbols. Any thread may call this. */
#ifndef GPUNAMES_OS_PDB_LINK_H
#define GPUNAMES_OS_PDB_LINK_H

#include "os/text.h"

/* The GUID and the age together tell one PDB from every other. */
typedef struct PdbIdentity {
    uint8_t guid[16];
    uint32_t age;
} PdbIdentity;

/* An entry of a PE file's debug directory. */
typedef struct PeDebugEntry {
    uint32_t characteristics, time_stamp, version;
    uint32_t type;
    uint32_t size, address, file_offset;
} PeDebugEntry;

/* The start of an entry's data, if its type is PE_DEBUG_CODEVIEW. The PDB's path follows. */
typedef struct PeCodeView {
    char signature[4];
    PdbIdentity identity;
} PeCodeView;

#define PE_CODEVIEW_SIGNATURE "RSDS"

enum {
    PE_DEBUG_CODEVIEW = 2
};

#ifdef _WIN32
/* Reads the module that is loaded at `base`, and appends the path. Returns false if it names no
 * PDB. */
bool os_module_read_pdb_link(uintptr_t base, PdbIdentity *identity, Text *path);
#else
static inline bool os_module_read_pdb_link(uintptr_t base, PdbIdentity *identity, Text *path) {
    (void)base;
    (void)identity;
    (void)path;
    return false;
}
#endif

#endif
