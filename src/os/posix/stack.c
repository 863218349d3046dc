#include "os/stack.h"
#include "os/file.h"

#include <dlfcn.h>
#include <link.h>
#include <pthread.h>
#include <stdlib.h>
#include <string.h>
#include <unwind.h>

typedef struct Search {
    uintptr_t address;
    OsModule *module;
    char name[OS_PATH_MAX];
} Search;

/* Not backtrace(), which cannot be stopped before frames whose unwind tables are wrong. */
static struct {
    _Unwind_Reason_Code (*walk)(_Unwind_Trace_Fn, void *);
    _Unwind_Ptr (*get_address)(struct _Unwind_Context *);
} unwinder;

typedef struct Walk {
    OsStackVisit *visit;
    void *context;
} Walk;

static void open_unwinder(void) {
    void *library = dlopen("libgcc_s.so.1", RTLD_NOW);
    void *functions[] = {library ? dlsym(library, "_Unwind_Backtrace") : NULL,
                         library ? dlsym(library, "_Unwind_GetIP") : NULL};
    memcpy(&unwinder, functions, sizeof unwinder);
}

static _Unwind_Reason_Code visit_frame(struct _Unwind_Context *frame, void *argument) {
    const Walk *walk = argument;
    const void *address = (const void *)unwinder.get_address(frame);
    return address && walk->visit(address, walk->context) ? _URC_NO_REASON : _URC_END_OF_STACK;
}

void os_stack_walk(OsStackVisit *visit, void *context) {
    static pthread_once_t once = PTHREAD_ONCE_INIT;
    pthread_once(&once, open_unwinder);
    if (unwinder.walk && unwinder.get_address)
        unwinder.walk(visit_frame, &(Walk){visit, context});
}

static void read_build_id(const char *notes, size_t size, size_t alignment, OsModule *module) {
    for (size_t at = 0; at + sizeof(ElfW(Nhdr)) <= size;) {
        const ElfW(Nhdr) *note = (const ElfW(Nhdr) *)(notes + at);
        size_t name = at + sizeof *note;
        size_t content = (name + note->n_namesz + alignment - 1) & ~(alignment - 1);
        if (note->n_type == NT_GNU_BUILD_ID && note->n_namesz == 4 &&
            note->n_descsz <= sizeof module->build_id && content + note->n_descsz <= size &&
            memcmp(notes + name, "GNU", 4) == 0) {
            memcpy(module->build_id, notes + content, note->n_descsz);
            module->build_id_size = note->n_descsz;
        }
        at = (content + note->n_descsz + alignment - 1) & ~(alignment - 1);
    }
}

static int match_module(struct dl_phdr_info *info, size_t size, void *context) {
    (void)size;
    Search *search = context;
    bool inside = false;
    for (int i = 0; i < info->dlpi_phnum; i++) {
        const ElfW(Phdr) *segment = &info->dlpi_phdr[i];
        inside |= segment->p_type == PT_LOAD &&
                  search->address - (info->dlpi_addr + segment->p_vaddr) < segment->p_memsz;
    }
    if (!inside)
        return 0;
    *search->module = (OsModule){.base = info->dlpi_addr};
    for (int i = 0; i < info->dlpi_phnum; i++) {
        const ElfW(Phdr) *segment = &info->dlpi_phdr[i];
        if (segment->p_type == PT_NOTE)
            read_build_id((const char *)(info->dlpi_addr + segment->p_vaddr), segment->p_memsz,
                          segment->p_align == 8 ? 8 : 4, search->module);
    }
    const char *name = info->dlpi_name && *info->dlpi_name ? info->dlpi_name : "/proc/self/exe";
    size_t length = strnlen(name, sizeof search->name - 1);
    memcpy(search->name, name, length);
    search->name[length] = '\0';
    return 1;
}

bool os_module_find(const void *address, OsModule *module, Text *path) {
    Search search;
    search.address = (uintptr_t)address;
    search.module = module;
    if (!dl_iterate_phdr(match_module, &search))
        return false;
    bool is_final = search.name[0] == '/' && strcmp(search.name, "/proc/self/exe") != 0;
    char *resolved = is_final ? NULL : realpath(search.name, NULL);
    text_append_string(path, resolved ? resolved : search.name);
    free(resolved);
    return true;
}

static int read_unload_count(struct dl_phdr_info *info, size_t size, void *count) {
    (void)size;
    *(uint32_t *)count = (uint32_t)info->dlpi_subs;
    return 1;
}

uint32_t os_module_unload_count(void) {
    uint32_t count = 0;
    dl_iterate_phdr(read_unload_count, &count);
    return count;
}
