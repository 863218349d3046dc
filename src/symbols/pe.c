#include "symbols/pe.h"

#include <stdio.h>
#include <stdlib.h>
#include <string.h>

typedef struct FileHeader {
    char signature[4];
    uint16_t machine, section_count;
    uint32_t time_stamp, symbols_offset, symbol_count;
    uint16_t optional_size, characteristics;
} FileHeader;

/* The part that 32 and 64 bits lay out alike. */
typedef struct OptionalHeader {
    uint16_t magic, linker;
    uint32_t sizes_and_entry[5];
    uint32_t image_base[2]; /* in 32 bits, the second alone */
    uint32_t alignments_and_versions[6];
    uint32_t image_size, headers_size, checksum;
} OptionalHeader;

typedef struct SectionHeader {
    char name[8];
    uint32_t size, address, raw_size, raw_offset, rest[4];
} SectionHeader;

enum {
    OFFSET_OF_HEADER_OFFSET = 0x3c,
    MAGIC_64 = 0x20b,
    SYMBOL_SIZE = 18
};

static Bytes slice(Bytes file, uint64_t offset, uint64_t size) {
    if (offset > file.size)
        return (Bytes){"", 0};
    return (Bytes){file.data + offset,
                   (size_t)(size < file.size - offset ? size : file.size - offset)};
}

bool pe_parse(PeFile *pe, Bytes file) {
    Bytes at = slice(file, OFFSET_OF_HEADER_OFFSET, UINT64_MAX);
    uint32_t offset;
    if (!bytes_take(&at, &offset, sizeof offset) || memcmp(file.data, "MZ", 2) != 0)
        return false;
    at = slice(file, offset, UINT64_MAX);
    FileHeader header;
    OptionalHeader optional;
    if (!bytes_take(&at, &header, sizeof header) || memcmp(header.signature, "PE\0\0", 4) != 0 ||
        !bytes_take(&at, &optional, sizeof optional))
        return false;
    *pe = (PeFile){
        file,
        header.machine,
        optional.magic == MAGIC_64 ? (uint64_t)optional.image_base[1] << 32 | optional.image_base[0]
                                   : optional.image_base[1],
        {header.time_stamp, optional.image_size, optional.checksum},
        slice(file, (uint64_t)offset + sizeof header + header.optional_size,
              header.section_count * sizeof(SectionHeader)),
        slice(file, header.symbols_offset + (uint64_t)header.symbol_count * SYMBOL_SIZE,
              UINT64_MAX),
    };
    return true;
}

bool pe_is_build(const PeFile *pe, Bytes build_id) {
    return build_id.size == sizeof pe->build_id &&
           memcmp(pe->build_id, build_id.data, build_id.size) == 0;
}

bool pe_next_section(PeFile *pe, char name[64], Bytes *content) {
    SectionHeader section;
    if (!bytes_take(&pe->section_table, &section, sizeof section))
        return false;
    snprintf(name, 64, "%.8s", section.name);
    if (name[0] == '/') {
        Bytes spelled = slice(pe->strings, strtoul(name + 1, NULL, 10), 63);
        snprintf(name, 64, "%.*s", (int)spelled.size, spelled.data);
    }
    *content = slice(pe->file, section.raw_offset,
                     section.size < section.raw_size ? section.size : section.raw_size);
    return true;
}
