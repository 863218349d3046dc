#include "os/module.h"
#include "os/posix/module_internal.h"

#include <dlfcn.h>
#include <errno.h>
#include <link.h>
#include <stdio.h>
#include <stdlib.h>
#include <sys/auxv.h>
#include <sys/stat.h>

#define DELETED " (deleted)"

typedef ElfW(Phdr) Segment;

/* What the dynamic loader says of an address. */
typedef struct Placement {
    uintptr_t address;
    uintptr_t base, start, unwind_index;
    const char *name;
    struct link_map *record; /* this or the segments, as the C library allows */
    const Segment *segments;
    int segment_count;
} Placement;

#ifdef DLFO_EH_SEGMENT_TYPE

/* This takes no lock, so neither a fork nor a library's constructor can make it wait. */
static inline bool place(Placement *placement) {
    struct dl_find_object found;
    if (_dl_find_object((void *)placement->address, &found) != 0 || !found.dlfo_link_map)
        return false;
    placement->record = found.dlfo_link_map;
    placement->base = found.dlfo_link_map->l_addr;
    placement->name = found.dlfo_link_map->l_name;
    placement->start = (uintptr_t)found.dlfo_map_start;
    placement->unwind_index = (uintptr_t)found.dlfo_eh_frame;
    return true;
}

#else

static int match_module(struct dl_phdr_info *info, size_t size, void *context) {
    (void)size;
    Placement *placement = context;
    bool is_inside = false;
    placement->base = info->dlpi_addr;
    placement->name = info->dlpi_name ? info->dlpi_name : "";
    placement->unwind_index = 0;
    placement->segments = info->dlpi_phdr;
    placement->segment_count = info->dlpi_phnum;
    for (int i = info->dlpi_phnum; i-- > 0;) {
        const Segment *segment = &info->dlpi_phdr[i];
        uintptr_t start = info->dlpi_addr + segment->p_vaddr;
        if (segment->p_type == PT_GNU_EH_FRAME)
            placement->unwind_index = start;
        if (segment->p_type == PT_LOAD) {
            placement->start = start;
            is_inside |= placement->address - start < segment->p_memsz;
        }
    }
    return is_inside;
}

static bool place(Placement *placement) {
    return dl_iterate_phdr(match_module, placement) != 0;
}

#endif

size_t module_bytes_from(const OsModule *module, uintptr_t address, uint32_t flags) {
    const Segment *segments = module->segments;
    for (uint32_t i = 0; i < module->segment_count; i++) {
        uintptr_t offset = address - (module->base + segments[i].p_vaddr);
        if (segments[i].p_type == PT_LOAD && offset < segments[i].p_memsz)
            return (segments[i].p_flags & flags) == flags ? segments[i].p_memsz - offset : 0;
    }
    return 0;
}

bool os_module_has_code(const OsModule *module, uintptr_t address, size_t size) {
    return module_bytes_from(module, address, PF_R | PF_X) >= size;
}

static bool is_program(const Placement *placement) {
    Placement program = {.address = getauxval(AT_PHDR)};
    return place(&program) && program.name == placement->name;
}

/* A library's first page has its ELF header, and its table of segments unless a tool such as
 * patchelf has moved that. A program may be mapped with gaps, and `start` is then one segment's. */
static void find_segments(OsModule *module, Placement placement) {
    const ElfW(Ehdr) *header = (const void *)placement.start;
    if (is_program(&placement)) {
        placement.segments = (const void *)getauxval(AT_PHDR);
        placement.segment_count = (int)getauxval(AT_PHNUM);
    } else if (memcmp(header->e_ident, ELFMAG, SELFMAG) == 0) {
        module->mark_address = (uintptr_t)&header->e_type;
        if (header->e_phoff + header->e_phnum * sizeof(Segment) <= OS_MODULE_PAGE) {
            placement.segments = (const void *)((const char *)header + header->e_phoff);
            placement.segment_count = header->e_phnum;
        }
    }
#if defined(__GLIBC__) && __GLIBC_MINOR__ >= 36
    /* Not the first choice, since it clears the program's dlerror(). */
    if (!placement.segments)
        placement.segment_count = dlinfo(placement.record, RTLD_DI_PHDR, &placement.segments);
#endif
    module->segments = placement.segments;
    module->segment_count = placement.segments ? (uint32_t)placement.segment_count : 0;
}

static void read_build_id(OsModule *module, const char *notes, size_t size, size_t alignment) {
    for (size_t at = 0; at + sizeof(ElfW(Nhdr)) <= size;) {
        const ElfW(Nhdr) *note = (const ElfW(Nhdr) *)(notes + at);
        size_t name = at + sizeof *note;
        size_t content = (name + note->n_namesz + alignment - 1) & ~(alignment - 1);
        if (note->n_type == NT_GNU_BUILD_ID && note->n_namesz == 4 &&
            note->n_descsz <= sizeof module->build_id && content + note->n_descsz <= size &&
            memcmp(notes + name, "GNU", 4) == 0) {
            memcpy(module->build_id, notes + content, note->n_descsz);
            module->build_id_size = note->n_descsz;
            /* Only the first page is sure to be there in whatever takes the module's place. */
            uintptr_t id = (uintptr_t)notes + content;
            if (module->mark_address && id - module->start <= OS_MODULE_PAGE - sizeof module->mark)
                module->mark_address = id;
        }
        at = (content + note->n_descsz + alignment - 1) & ~(alignment - 1);
    }
}

static void read_segments(OsModule *module) {
    const Segment *segments = module->segments;
    for (uint32_t i = 0; i < module->segment_count; i++) {
        uintptr_t start = module->base + segments[i].p_vaddr;
        size_t size = segments[i].p_memsz;
        if (segments[i].p_type == PT_LOAD) {
            module->start = start < module->start ? start : module->start;
            module->end = start + size > module->end ? start + size : module->end;
        }
        if (segments[i].p_type == PT_NOTE && module_bytes_from(module, start, PF_R) >= size)
            read_build_id(module, (const char *)start, size, segments[i].p_align == 8 ? 8 : 4);
    }
}

/* The program, this code and the C library; and what stands before the dynamic loader in its list,
 * since that was loaded at the start and later modules are added at the end. */
static bool is_permanent(const Placement *placement) {
    const uintptr_t needed[] = {getauxval(AT_PHDR), (uintptr_t)is_permanent, (uintptr_t)getauxval};
    for (size_t i = 0; i < sizeof needed / sizeof *needed; i++) {
        Placement other = {.address = needed[i]};
        if (place(&other) && other.name == placement->name)
            return true;
    }
#ifdef DLFO_EH_SEGMENT_TYPE
    struct dl_find_object loader;
    if (_dl_find_object((void *)getauxval(AT_BASE), &loader) == 0)
        for (const struct link_map *map = loader.dlfo_link_map; map; map = map->l_prev)
            if (map->l_name == placement->name)
                return true;
#endif
    return false;
}

/* The kernel's name for the file that is mapped at `address`, for the caller to free; or NULL. */
static char *mapped_path(uintptr_t address) {
    FILE *maps = fopen("/proc/thread-self/maps", "re");
    char *line = NULL;
    char *path = NULL;
    for (size_t capacity = 0; maps && !path && getline(&line, &capacity, maps) > 0;) {
        char *rest;
        if (strtoull(line, &rest, 16) <= address && address < strtoull(rest + 1, &rest, 16))
            path = rest + strcspn(rest, "/\n");
    }
    if (maps)
        fclose(maps);
    if (!path || *path != '/') {
        free(line);
        return NULL;
    }
    char *end = line;
    for (; *path && *path != '\n'; path++) {
        bool is_newline = strncmp(path, "\\012", 4) == 0;
        *end++ = (char)(is_newline ? '\n' : *path);
        path += is_newline ? 3 : 0;
    }
    *end = '\0';
    return line;
}

static bool cut_deleted(char *path) {
    size_t length = strlen(path);
    if (length < strlen(DELETED) || strcmp(path + length - strlen(DELETED), DELETED) != 0)
        return false;
    path[length - strlen(DELETED)] = '\0';
    return true;
}

/* The loader's name may be relative to a folder that the program has left, or lead to another file
 * by now. Where it is good it is kept, since "libfoo.so.1" is how people know the library. */
static void append_path(Text *path, const char *name, uintptr_t start) {
    char *mapped = mapped_path(start);
    bool is_name_good = name[0] == '/' && strncmp(name, "/proc/", strlen("/proc/")) != 0 &&
                        strncmp(name, "/dev/fd/", strlen("/dev/fd/")) != 0;
    struct stat named;
    struct stat file;
    if (mapped && stat(mapped, &file) == 0)
        is_name_good = is_name_good && stat(name, &named) == 0 && named.st_dev == file.st_dev &&
                       named.st_ino == file.st_ino;
    else if (mapped)
        cut_deleted(mapped);
    else if (!is_name_good)
        mapped = realpath(*name ? name : "/proc/self/exe", NULL);
    if (mapped && !is_name_good)
        text_append_string(path, mapped);
    else
        text_append_string(path, *name ? name : program_invocation_name);
    free(mapped);
}

/* Wine calls its Unix side on a stack of its own, from code whose tables describe the other one. */
static bool is_unix_side_of_wine(const char *path) {
    return strstr(path, "-unix/") ||
           strncmp(path_base_name(path), "winevulkan.so", strlen("winevulkan.so")) == 0;
}

bool os_module_find(const void *address, OsModule *module, Text *path) {
    Placement placement = {.address = (uintptr_t)address};
    if (!place(&placement)) {
        *module = os_anonymous_module(address);
        return false;
    }
    int programs_errno = errno;
    *module = (OsModule){.base = placement.base,
                         .start = placement.start,
                         .end = placement.address + 1,
                         .is_permanent = is_permanent(&placement),
                         .unwind_index = placement.unwind_index};
    find_segments(module, placement);
    read_segments(module);
    if (module->mark_address)
        memcpy(module->mark, (const void *)module->mark_address, sizeof module->mark);
    const char *name = os_module_name_end(placement.name);
    memcpy(module->name, name, strlen(name) + 1);
    append_path(path, placement.name, module->start);
    module->ends_stack = is_unix_side_of_wine(text_string(path));
    errno = programs_errno;
    return true;
}

/* The loader reuses both the addresses and its own record, so only content tells modules apart. */
bool os_module_is_loaded(OsModule *module) {
    if (module->is_permanent)
        return true;
    Placement now = {.address = module->start};
    if (!place(&now))
        return module->is_anonymous;
    return !module->is_anonymous && now.start == module->start && now.base == module->base &&
           now.unwind_index == module->unwind_index &&
           (!module->mark_address ||
            memcmp((const void *)module->mark_address, module->mark, sizeof module->mark) == 0) &&
           (strcmp(now.name, module->name) == 0 ||
            strcmp(os_module_name_end(now.name), module->name) == 0);
}
