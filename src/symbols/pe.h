/* The headers of a Windows executable, read from its bytes on any system. */
#ifndef GPUNAMES_SYMBOLS_PE_H
#define GPUNAMES_SYMBOLS_PE_H

#include "base/bytes.h"

#include <stdint.h>

enum {
    PE_MACHINE_X86 = 0x14c,
    PE_MACHINE_X64 = 0x8664
};

typedef struct PeFile {
    Bytes file;
    uint16_t machine;
    uint64_t image_base;
    uint32_t build_id[3]; /* as a capture has it */
    Bytes section_table;
    Bytes strings; /* where long section names are */
} PeFile;

/* False if it is none. */
bool pe_parse(PeFile *pe, Bytes file);

bool pe_is_build(const PeFile *pe, Bytes build_id);

/* Takes the next section off the table; false at its end. */
bool pe_next_section(PeFile *pe, char name[64], Bytes *content);

#endif
