#include "symbols/dwarf/elf_image.h"

static void add_section(ElfImage *image, size_t name, Elf64_Word type, Bytes content) {
    static const char padding[8];
    *LIST_PUSH(image->sections) = (Elf64_Shdr){.sh_name = (Elf64_Word)name,
                                               .sh_type = type,
                                               .sh_offset = image->bytes.length,
                                               .sh_size = content.size,
                                               .sh_addralign = 1};
    text_append(&image->bytes, content.data, content.size);
    text_append(&image->bytes, padding, (0 - image->bytes.length) % sizeof padding);
}

static void begin(ElfImage *image) {
    if (image->sections.count)
        return;
    text_append(&image->bytes, &(Elf64_Ehdr){0}, sizeof(Elf64_Ehdr));
    text_append(&image->names, "", 1);
    *LIST_PUSH(image->sections) = (Elf64_Shdr){0};
}

void elf_image_add(ElfImage *image, const char *name, Bytes content) {
    begin(image);
    add_section(image, image->names.length, SHT_PROGBITS, content);
    text_append(&image->names, name, strlen(name) + 1);
}

Text elf_image_finish(ElfImage *image) {
    begin(image);
    add_section(image, 0, SHT_STRTAB,
                (Bytes){.data = must_string(&image->names), .size = image->names.length});
    Elf64_Ehdr header = {
        .e_ident = {ELFMAG0, ELFMAG1, ELFMAG2, ELFMAG3, ELFCLASS64, ELFDATA2LSB, EV_CURRENT},
        .e_type = ET_EXEC,
        .e_machine = EM_X86_64,
        .e_version = EV_CURRENT,
        .e_shoff = image->bytes.length,
        .e_ehsize = sizeof header,
        .e_shentsize = sizeof(Elf64_Shdr),
        .e_shnum = (Elf64_Half)image->sections.count,
        .e_shstrndx = (Elf64_Half)(image->sections.count - 1),
    };
    text_append(&image->bytes, image->sections.items, image->sections.count * sizeof(Elf64_Shdr));
    must_string(&image->bytes);
    memcpy(image->bytes.bytes, &header, sizeof header);
    text_free(&image->names);
    free(image->sections.items);
    return image->bytes;
}
