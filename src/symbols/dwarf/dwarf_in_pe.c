#include "symbols/dwarf/dwarf_in_pe.h"
#include "symbols/dwarf/elf_image.h"

Text dwarf_in_pe_wrap(PeFile pe) {
    ElfImage image = {0};
    char name[64];
    for (Bytes content; pe_next_section(&pe, name, &content);)
        if (strncmp(name, ".debug_", strlen(".debug_")) == 0)
            elf_image_add(&image, name, content);
    return elf_image_finish(&image);
}
