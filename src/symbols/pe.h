/* The headers of a Windows executable, read from its bytes on any system. */
#ifndef GPUNAMES_SYMBOLS_PE_H
#define GPUNAMES_SYMBOLS_PE_H

#include "base/bytes.h"
#include "os/pdb_link.h"

#include <stdint.h>

enum {
    PE_MACHINE_X86 = 0x14c,
    PE_MACHINE_X64 = 0x8664,
    PE_SUBSYSTEM_GUI = 2
};

typedef struct PeFile {
    Bytes file;
    uint16_t machine;
    uint64_t image_base;
    uint32_t build_id[3]; /* as a capture has it */
    Bytes section_table;
    Bytes strings; /* where long section names are */
    uint16_t subsystem;
    Bytes directories;
} PeFile;

typedef struct PdbLink {
    PdbIdentity identity;
    const char *path; /* as the linker wrote it; NULL if the module names no PDB */
} PdbLink;

/* False if it is none. */
bool pe_parse(PeFile *pe, Bytes file);

bool pe_is_build(const PeFile *pe, Bytes build_id);

/* Whether it is a .NET program that runs as 64-bit, though its header says 32. */
bool pe_is_any_cpu(const PeFile *pe);

/* The path points into the file. */
PdbLink pe_read_pdb_link(const PeFile *pe);
/* Appends a module that has nothing but that link, and whose image base is 0. */
void pe_write_stub(const PdbLink *link, Text *file);

/* Takes the next section off the table; false at its end. */
bool pe_next_section(PeFile *pe, char name[64], Bytes *content);

#endif
