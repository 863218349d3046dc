#include "symbols/dwarf/libdw.h"

struct Libdw libdw;

bool libdw_open(void) {
    static const char *const names[] = {LIBDW_FUNCTIONS(LATE_NAME) NULL};
    static bool is_open;
    is_open = is_open || (late_library_open("libdw.so.1", names, &libdw) &&
                          libdw.elf_version(EV_CURRENT) != EV_NONE);
    return is_open;
}

bool elf_file_open(ElfFile *file, const char *path) {
    file->elf = NULL;
    if (os_path_kind(path) != OS_PATH_FILE || !os_file_open(&file->file, path, false))
        return false;
    Elf *elf = libdw.elf_begin((int)file->file.handle, ELF_C_READ_MMAP, NULL);
    if (libdw.elf_kind(elf) == ELF_K_ELF) {
        file->elf = elf;
        return true;
    }
    libdw.elf_end(elf);
    os_file_close(&file->file);
    return false;
}

void elf_file_close(ElfFile *file) {
    if (!file->elf)
        return;
    libdw.elf_end(file->elf);
    os_file_close(&file->file);
    file->elf = NULL;
}

Elf_Scn *elf_find_section(Elf *elf, const char *name) {
    size_t names;
    if (libdw.elf_getshdrstrndx(elf, &names) != 0)
        return NULL;
    for (Elf_Scn *section = NULL; (section = libdw.elf_nextscn(elf, section));) {
        GElf_Shdr header;
        if (!libdw.gelf_getshdr(section, &header) || header.sh_type == SHT_NOBITS)
            continue;
        const char *own = libdw.elf_strptr(elf, names, header.sh_name);
        if (own && (strcmp(own, name) == 0 ||
                    (strncmp(own, ".z", 2) == 0 && strcmp(own + 2, name + 1) == 0)))
            return section;
    }
    return NULL;
}

Bytes elf_section_bytes(Elf *elf, const char *name) {
    const Bytes none = {.data = "", .size = 0};
    Elf_Scn *section = elf_find_section(elf, name);
    GElf_Shdr header;
    if (!section || !libdw.gelf_getshdr(section, &header) ||
        (header.sh_flags & SHF_COMPRESSED && libdw.elf_compress(section, 0, 0) < 0))
        return none;
    const Elf_Data *data = libdw.elf_getdata(section, NULL);
    return data && data->d_buf ? (Bytes){.data = data->d_buf, .size = data->d_size} : none;
}

const char *die_string(Dwarf_Die *die, unsigned attribute) {
    Dwarf_Attribute found;
    return libdw.dwarf_formstring(libdw.dwarf_attr_integrate(die, attribute, &found));
}

Dwarf_Word die_number(Dwarf_Die *die, unsigned attribute) {
    Dwarf_Attribute found;
    Dwarf_Word number = 0;
    libdw.dwarf_formudata(libdw.dwarf_attr(die, attribute, &found), &number);
    return number;
}
