#include "symbols/dwarf/split_units.h"
#include "os/host.h"
#include "symbols/dwarf/elf_image.h"
#include "symbols/dwarf/package.h"

#include <sys/mman.h>
#include <unistd.h>

/* libdw joins a unit only to a skeleton that names its file. So a unit that is elsewhere gets a
 * stand-in: a skeleton of ours, with the true one's id and addresses, and the path that we found.
 */
typedef struct StandIn {
    Text image;
    Elf *elf;
    Dwarf *dwarf;
} StandIn;

typedef struct Skeleton {
    Elf *elf;
    Dwarf_Die *die;
    Dwarf_Half version;
    uint64_t id;
    uint8_t address_size;
} Skeleton;

void split_units_prepare(SplitUnits *units, const WantedModule *module, const char *debug_file) {
    Arena *arena = &units->arena;
    units->folders[0] = path_folder(arena, debug_file);
    units->folders[1] = path_folder(arena, module->path);
    units->folders[2] = arena_string(arena, module->capture_folder);
    units->folders[3] = "./";
    units->names[0] = arena_string(arena, path_base_name(module->path));
    units->names[1] = arena_string(arena, path_base_name(debug_file));
}

static void stand_in_close(StandIn *stand_in) {
    libdw.dwarf_end(stand_in->dwarf);
    libdw.elf_end(stand_in->elf);
    text_free(&stand_in->image);
}

void split_units_close(SplitUnits *units) {
    for (size_t i = 0; i < units->stand_ins.count; i++)
        stand_in_close(&units->stand_ins.items[i]);
    for (size_t i = 0; i < units->packages.count; i++)
        elf_file_close(&units->packages.items[i]);
    free(units->stand_ins.items);
    free(units->packages.items);
    arena_free(&units->arena);
}

/* The file is little-endian, as captures are. */
static void put_number(Text *text, uint64_t number, size_t size) {
    text_append(text, &number, size < sizeof number ? size : sizeof number);
}

static void add_skeleton(ElfImage *image, const Skeleton *skeleton, const char *path) {
#define LONG_CODE(code) (((code)&0x7f) | 0x80), ((code) >> 7)
    /* clang-format off */
    static const uint8_t abbreviations[] = {
        1, DW_TAG_compile_unit, DW_CHILDREN_no,
        LONG_CODE(DW_AT_GNU_dwo_name), DW_FORM_string,
        LONG_CODE(DW_AT_GNU_dwo_id), DW_FORM_data8,
        DW_AT_low_pc, DW_FORM_addr,
        LONG_CODE(DW_AT_GNU_addr_base), DW_FORM_sec_offset,
        LONG_CODE(DW_AT_GNU_ranges_base), DW_FORM_sec_offset,
        0, 0, 0,
    };
    /* clang-format on */
    Dwarf_Addr base = 0;
    libdw.dwarf_lowpc(skeleton->die, &base);
    Text unit = {0};
    put_number(&unit, 0, 4);
    put_number(&unit, skeleton->version, 2);
    if (skeleton->version >= 5) {
        put_number(&unit, DW_UT_skeleton, 1);
        put_number(&unit, skeleton->address_size, 1);
        put_number(&unit, 0, 4);
        put_number(&unit, skeleton->id, 8);
    } else {
        put_number(&unit, 0, 4);
        put_number(&unit, skeleton->address_size, 1);
    }
    put_number(&unit, 1, 1);
    text_append(&unit, path, strlen(path) + 1);
    put_number(&unit, skeleton->id, 8);
    put_number(&unit, base, skeleton->address_size);
    put_number(&unit,
               die_number(skeleton->die, DW_AT_addr_base) +
                   die_number(skeleton->die, DW_AT_GNU_addr_base),
               4);
    put_number(&unit, die_number(skeleton->die, DW_AT_GNU_ranges_base), 4);
    must_string(&unit);
    memcpy(unit.bytes, &(uint32_t){(uint32_t)unit.length - 4}, 4);
    elf_image_add(image, ".debug_info", (Bytes){.data = unit.bytes, .size = unit.length});
    elf_image_add(image, ".debug_abbrev",
                  (Bytes){.data = (const char *)abbreviations, .size = sizeof abbreviations});
    text_free(&unit);
}

static bool join(SplitUnits *units, const Skeleton *skeleton, const char *path, Dwarf_Die *root) {
    /* These serve all units and may be large, so a stand-in points at the module's own. */
    static const char *const shared[] = {".debug_addr", ".debug_ranges"};
    ElfImage image = {0};
    add_skeleton(&image, skeleton, path);
    for (size_t i = 0; i < sizeof shared / sizeof *shared; i++)
        elf_image_add(&image, shared[i], bytes_of("-"));
    StandIn stand_in = {.image = elf_image_finish(&image)};
    stand_in.elf = libdw.elf_memory(stand_in.image.bytes, stand_in.image.length);
    for (size_t i = 0; i < sizeof shared / sizeof *shared; i++) {
        Elf_Data *data = libdw.elf_getdata(elf_find_section(stand_in.elf, shared[i]), NULL);
        if (!data)
            out_of_memory();
        Bytes content = elf_section_bytes(skeleton->elf, shared[i]);
        data->d_buf = (void *)content.data;
        data->d_size = content.size;
    }
    stand_in.dwarf = libdw.dwarf_begin_elf(stand_in.elf, DWARF_C_READ, NULL);
    Dwarf_CU *unit;
    bool is_joined =
        libdw.dwarf_get_units(stand_in.dwarf, NULL, &unit, NULL, NULL, NULL, root) == 0 && root->cu;
    if (is_joined)
        *LIST_PUSH(units->stand_ins) = stand_in;
    else
        stand_in_close(&stand_in);
    return is_joined;
}

static bool join_from_package(SplitUnits *units, const Skeleton *skeleton, Elf *package,
                              Dwarf_Die *root) {
    Text dwo = {0};
    if (!package_extract(package, skeleton->id, &dwo))
        return false;
    int file = memfd_create("dwo", MFD_CLOEXEC);
    bool is_joined =
        file >= 0 && write(file, dwo.bytes, dwo.length) == (ssize_t)dwo.length &&
        join(units, skeleton, arena_printf(&units->arena, "/proc/self/fd/%d", file), root);
    if (file >= 0)
        close(file);
    text_free(&dwo);
    return is_joined;
}

static void open_packages(SplitUnits *units) {
    units->were_packages_sought = true;
    for (size_t at = 0; at < SPLIT_FOLDER_COUNT && units->folders[at]; at++)
        for (size_t i = 0; i < sizeof units->names / sizeof *units->names; i++) {
            ElfFile package;
            if (elf_file_open(&package, arena_printf(&units->arena, "%s%s.dwp", units->folders[at],
                                                     units->names[i])))
                *LIST_PUSH(units->packages) = package;
        }
}

static bool join_from_file(SplitUnits *units, const Skeleton *skeleton, const char *folder,
                           const char *name, Dwarf_Die *root) {
    Text path = {0};
    bool is_joined = os_path_absolute(arena_printf(&units->arena, "%s%s", folder, name), &path) &&
                     os_path_kind(path.bytes) == OS_PATH_FILE &&
                     join(units, skeleton, path.bytes, root);
    text_free(&path);
    return is_joined;
}

bool split_units_find(SplitUnits *units, Dwarf *dwarf, Dwarf_Die *die, Dwarf_Die *root) {
    Skeleton skeleton = {.elf = libdw.dwarf_getelf(dwarf), .die = die};
    if (libdw.dwarf_cu_info(die->cu, &skeleton.version, NULL, NULL, root, &skeleton.id,
                            &skeleton.address_size, NULL) != 0)
        return false;
    if (root->cu)
        return true;
    if (!units->were_packages_sought)
        open_packages(units);
    for (size_t i = 0; i < units->packages.count; i++)
        if (join_from_package(units, &skeleton, units->packages.items[i].elf, root))
            return true;
    const char *name = die_string(die, skeleton.version >= 5 ? DW_AT_dwo_name : DW_AT_GNU_dwo_name);
    for (size_t i = 0; name && i < SPLIT_FOLDER_COUNT && units->folders[i]; i++)
        if (join_from_file(units, &skeleton, units->folders[i], name, root) ||
            join_from_file(units, &skeleton, units->folders[i], path_base_name(name), root))
            return true;
    return false;
}
