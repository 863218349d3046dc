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
    uint16_t subsystem, dll_characteristics;
} OptionalHeader;

typedef struct Directory {
    uint32_t address, size;
} Directory;

/* The start of a .NET module's own header. */
typedef struct ClrHeader {
    uint32_t size, version;
    Directory metadata;
    uint32_t flags;
} ClrHeader;

typedef struct SectionHeader {
    char name[8];
    uint32_t size, address, raw_size, raw_offset, rest[4];
} SectionHeader;

enum {
    OFFSET_OF_HEADER_OFFSET = 0x3c,
    MAGIC_64 = 0x20b,
    SYMBOL_SIZE = 18,
    /* Where the directories are in the optional header. Their count comes just before. */
    DIRECTORIES_AT_32 = 96,
    DIRECTORIES_AT_64 = 112,
    DIRECTORY_DEBUG = 6,
    DIRECTORY_CLR = 14,
    DIRECTORY_COUNT = 16,
    CLR_IL_ONLY = 1 << 0,
    CLR_32_BIT = 1 << 1 /* It is also set where 32 bits are only preferred. */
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
    bool is_wide = optional.magic == MAGIC_64;
    uint64_t optional_at = (uint64_t)offset + sizeof header;
    *pe = (PeFile){
        .file = file,
        .machine = header.machine,
        .image_base = is_wide ? (uint64_t)optional.image_base[1] << 32 | optional.image_base[0]
                              : optional.image_base[1],
        .build_id = {header.time_stamp, optional.image_size, optional.checksum},
        .section_table = slice(file, optional_at + header.optional_size,
                               header.section_count * sizeof(SectionHeader)),
        .strings = slice(file, header.symbols_offset + (uint64_t)header.symbol_count * SYMBOL_SIZE,
                         UINT64_MAX),
        .subsystem = optional.subsystem,
        .directories = slice(slice(file, optional_at, header.optional_size),
                             is_wide ? DIRECTORIES_AT_64 : DIRECTORIES_AT_32, UINT64_MAX),
    };
    return true;
}

/* It is empty if the file has none. */
static Bytes directory_content(const PeFile *pe, size_t index) {
    Bytes entry = slice(pe->directories, index * sizeof(Directory), sizeof(Directory));
    Directory directory;
    SectionHeader section;
    if (bytes_take(&entry, &directory, sizeof directory))
        for (Bytes table = pe->section_table; bytes_take(&table, &section, sizeof section);)
            if (directory.address - section.address < section.raw_size)
                return slice(pe->file,
                             (uint64_t)section.raw_offset + (directory.address - section.address),
                             directory.size);
    return (Bytes){"", 0};
}

bool pe_is_any_cpu(const PeFile *pe) {
    Bytes content = directory_content(pe, DIRECTORY_CLR);
    ClrHeader clr;
    return pe->machine == PE_MACHINE_X86 && bytes_take(&content, &clr, sizeof clr) &&
           (clr.flags & (CLR_IL_ONLY | CLR_32_BIT)) == CLR_IL_ONLY;
}

PdbLink pe_read_pdb_link(const PeFile *pe) {
    PeDebugEntry entry;
    for (Bytes entries = directory_content(pe, DIRECTORY_DEBUG);
         bytes_take(&entries, &entry, sizeof entry);) {
        Bytes data = slice(pe->file, entry.file_offset, entry.size);
        PeCodeView head;
        if (entry.type == PE_DEBUG_CODEVIEW && bytes_take(&data, &head, sizeof head) &&
            memcmp(head.signature, PE_CODEVIEW_SIGNATURE, sizeof head.signature) == 0 &&
            memchr(data.data, '\0', data.size) && data.data[0])
            return (PdbLink){.identity = head.identity, .path = data.data};
    }
    return (PdbLink){0};
}

/* The file is its own image: its one section lies at the same offset in both. */
void pe_write_stub(const PdbLink *link, Text *file) {
    typedef struct Stub {
        char dos[OFFSET_OF_HEADER_OFFSET];
        uint32_t header_offset;
        FileHeader header;
        OptionalHeader optional;
        char sizes[DIRECTORIES_AT_64 - sizeof(OptionalHeader) - sizeof(uint32_t)];
        uint32_t directory_count;
        Directory directories[DIRECTORY_COUNT];
        SectionHeader section;
        PeDebugEntry entry;
        PeCodeView head;
    } Stub;
    uint32_t path_size = (uint32_t)strlen(link->path) + 1;
    uint32_t start = offsetof(Stub, entry);
    uint32_t size = (uint32_t)sizeof(Stub) + path_size - start;
    Stub stub = {
        .dos = "MZ",
        .header_offset = offsetof(Stub, header),
        .header = {.signature = "PE",
                   .machine = PE_MACHINE_X64,
                   .section_count = 1,
                   .optional_size = offsetof(Stub, section) - offsetof(Stub, optional)},
        .optional = {.magic = MAGIC_64},
        .directory_count = DIRECTORY_COUNT,
        .directories = {[DIRECTORY_DEBUG] = {.address = start, .size = sizeof stub.entry}},
        .section = {.name = ".rdata",
                    .size = size,
                    .address = start,
                    .raw_size = size,
                    .raw_offset = start},
        .entry = {.type = PE_DEBUG_CODEVIEW,
                  .size = (uint32_t)sizeof stub.head + path_size,
                  .address = offsetof(Stub, head),
                  .file_offset = offsetof(Stub, head)},
        .head = {.identity = link->identity},
    };
    memcpy(stub.head.signature, PE_CODEVIEW_SIGNATURE, sizeof stub.head.signature);
    text_append(file, &stub, sizeof stub);
    text_append(file, link->path, path_size);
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
