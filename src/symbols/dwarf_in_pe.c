#include "symbols/dwarf_in_pe.h"
#include "base/containers.h"

#include <elf.h>

typedef LIST_OF(Elf64_Shdr) Sections;

static void add_section(Text *elf, Sections *sections, size_t name, Elf64_Word type,
                        Bytes content) {
    static const char padding[8];
    *LIST_PUSH(*sections) = (Elf64_Shdr){.sh_name = (Elf64_Word)name,
                                         .sh_type = type,
                                         .sh_offset = elf->length,
                                         .sh_size = content.size,
                                         .sh_addralign = 1};
    text_append(elf, content.data, content.size);
    text_append(elf, padding, (0 - elf->length) % sizeof padding);
}

void dwarf_in_pe_wrap(PeFile pe, Text *elf) {
    Elf64_Ehdr header = {
        .e_ident = {ELFMAG0, ELFMAG1, ELFMAG2, ELFMAG3, ELFCLASS64, ELFDATA2LSB, EV_CURRENT},
        .e_type = ET_EXEC,
        .e_machine = EM_X86_64,
        .e_version = EV_CURRENT,
        .e_ehsize = sizeof header,
        .e_shentsize = sizeof(Elf64_Shdr),
    };
    Sections sections = {0};
    Text names = {0};
    text_append(elf, &header, sizeof header);
    text_append(&names, "", 1);
    *LIST_PUSH(sections) = (Elf64_Shdr){0};
    char name[64];
    for (Bytes content; pe_next_section(&pe, name, &content);) {
        if (strncmp(name, ".debug_", strlen(".debug_")) != 0)
            continue;
        add_section(elf, &sections, names.length, SHT_PROGBITS, content);
        text_append(&names, name, strlen(name) + 1);
    }
    header.e_shstrndx = (Elf64_Half)sections.count;
    add_section(elf, &sections, 0, SHT_STRTAB, (Bytes){must_string(&names), names.length});
    header.e_shoff = elf->length;
    header.e_shnum = (Elf64_Half)sections.count;
    text_append(elf, sections.items, sections.count * sizeof *sections.items);
    must_string(elf);
    memcpy(elf->bytes, &header, sizeof header);
    text_free(&names);
    free(sections.items);
}
