#include "symbols/dwarf/debug_files.h"
#include "os/host.h"
#include "symbols/dwarf/libdw.h"
#include "symbols/symbol_server.h"

#define SYSTEM_FOLDER "/usr/lib/debug/"

typedef enum Worth {
    WORTH_NOTHING,
    WORTH_EXPORTS,
    WORTH_SYMBOLS,
    WORTH_DWARF,
} Worth;

typedef struct Search {
    const WantedModule *module;
    Arena *arena;
    const char *best;
    Worth worth;
    const char *link; /* the name of its debug file, as a stripped copy has it */
    GElf_Word link_crc;
} Search;

/* The checksum of .gnu_debuglink, which is zlib's. */
static uint32_t crc32_of(Elf *elf) {
    uint32_t table[256];
    for (uint32_t i = 0; i < 256; i++) {
        table[i] = i;
        for (int bit = 0; bit < 8; bit++)
            table[i] = table[i] >> 1 ^ (table[i] & 1 ? 0xedb88320U : 0);
    }
    size_t size = 0;
    const uint8_t *bytes = (const uint8_t *)libdw.elf_rawfile(elf, &size);
    uint32_t crc = UINT32_MAX;
    for (size_t i = 0; bytes && i < size; i++)
        crc = crc >> 8 ^ table[(crc ^ bytes[i]) & 0xff];
    return ~crc;
}

static bool is_wanted_build(const Search *search, Elf *elf, const char *path) {
    const WantedModule *module = search->module;
    if (!module->build_id.size)
        return path == module->path ? !module->has_changed
                                    : search->link && crc32_of(elf) == search->link_crc;
    const void *id = NULL;
    return libdw.dwelf_elf_gnu_build_id(elf, &id) == (ssize_t)module->build_id.size &&
           memcmp(id, module->build_id.data, module->build_id.size) == 0;
}

static Worth worth_of(Elf *elf) {
    if (elf_find_section(elf, ".debug_info") && elf_find_section(elf, ".debug_line"))
        return WORTH_DWARF;
    return elf_find_section(elf, ".symtab") ? WORTH_SYMBOLS : WORTH_EXPORTS;
}

static void consider(Search *search, const char *path) {
    ElfFile file;
    if (search->worth == WORTH_DWARF || !path || !elf_file_open(&file, path))
        return;
    if (is_wanted_build(search, file.elf, path)) {
        Worth worth = worth_of(file.elf);
        if (worth > search->worth) {
            search->best = path;
            search->worth = worth;
        }
        if (!search->link)
            search->link = arena_string(search->arena,
                                        libdw.dwelf_elf_gnu_debuglink(file.elf, &search->link_crc));
    }
    elf_file_close(&file);
}

/* Where gdb looks, and beside the capture. */
static void consider_debug_files(Search *search, const char *module_path) {
    Arena *arena = search->arena;
    const WantedModule *module = search->module;
    const char *home = path_folder(arena, module_path);
    const char *const folders[] = {
        home,          arena_printf(arena, "%s.debug/", home),        module->capture_folder, "./",
        SYSTEM_FOLDER, arena_printf(arena, SYSTEM_FOLDER "%s", home),
    };
    Text by_id = {0};
    for (size_t i = 0; i < module->build_id.size; i++)
        text_printf(&by_id, i ? "%02x" : ".build-id/%02x/", (uint8_t)module->build_id.data[i]);
    for (size_t i = 0; i < sizeof folders / sizeof *folders; i++) {
        if (by_id.length)
            consider(search, arena_printf(arena, "%s%s.debug", folders[i], must_string(&by_id)));
        if (search->link)
            consider(search, arena_printf(arena, "%s%s", folders[i], search->link));
        consider(search,
                 arena_printf(arena, "%s%s.debug", folders[i], path_base_name(module_path)));
    }
    text_free(&by_id);
}

const char *debug_file_find(const WantedModule *module, Arena *arena) {
    Search search = {.module = module, .arena = arena};
    consider(&search, module->path);
    PathList copies = {0};
    if (search.worth < WORTH_DWARF && module->build_id.size)
        module_list_copies(module, arena, &copies);
    for (size_t i = 0; i < copies.count; i++)
        consider(&search, copies.items[i]);
    free(copies.items);
    consider_debug_files(&search, module->path);
    Text real = {0};
    if (os_path_absolute(module->path, &real) && strcmp(real.bytes, module->path) != 0)
        consider_debug_files(&search, real.bytes);
    text_free(&real);
    if (search.worth < WORTH_DWARF)
        consider(&search,
                 symbol_server_fetch(module->build_id, path_base_name(module->path), arena));
    return arena_string(arena, search.best);
}
