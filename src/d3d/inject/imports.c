#include "d3d/inject/imports.h"
#include "os/file.h"

#include <stdlib.h>
#include <winternl.h>

#define MAGIC "gpunames imports"
/* library.c exports this, since a DLL is loaded only if something is imported from it. */
#define IMPORTED_FUNCTION "gpunames_hooks"

enum {
    ALLOCATION_STEP = 64 << 10,
    MOST_LIBRARIES = 1024,
    /* Wine takes no longer name. */
    LONGEST_NAME = 240
};

typedef struct Directories {
    IMAGE_DATA_DIRECTORY all[IMAGE_NUMBEROF_DIRECTORY_ENTRIES];
} Directories;

/* This is put into the process, and the program's header is pointed at `libraries`. */
typedef struct Table {
    char magic[sizeof MAGIC];
    Directories original;
    uintptr_t lookups[2], addresses[2];
    struct {
        WORD hint;
        char name[sizeof IMPORTED_FUNCTION];
    } function;
    char library[LONGEST_NAME];
    IMAGE_IMPORT_DESCRIPTOR libraries[1 + MOST_LIBRARIES + 1];
} Table;

typedef struct Image {
    HANDLE process;
    char *base;
    char *headers_at;
    IMAGE_NT_HEADERS headers;
} Image;

static bool read_memory(const Image *image, const void *at, void *out, size_t size) {
    return ReadProcessMemory(image->process, at, out, size, NULL);
}

static bool read_headers(Image *image) {
    IMAGE_DOS_HEADER start;
    if (!read_memory(image, image->base, &start, sizeof start))
        return false;
    image->headers_at = image->base + start.e_lfanew;
    const IMAGE_OPTIONAL_HEADER *optional = &image->headers.OptionalHeader;
    return read_memory(image, image->headers_at, &image->headers, sizeof image->headers) &&
           optional->Magic == IMAGE_NT_OPTIONAL_HDR_MAGIC &&
           optional->NumberOfRvaAndSizes >= IMAGE_NUMBEROF_DIRECTORY_ENTRIES;
}

/* The program's base is the third word of the process's environment block. */
static bool find_image(Image *image) {
    typedef LONG NTAPI Query(HANDLE, PROCESSINFOCLASS, void *, ULONG, ULONG *);
    Query *query = (Query *)win32_function(L"ntdll.dll", "NtQueryInformationProcess");
    PROCESS_BASIC_INFORMATION basic;
    return query &&
           query(image->process, ProcessBasicInformation, &basic, sizeof basic, NULL) >= 0 &&
           read_memory(image, (void *const *)basic.PebBaseAddress + 2, &image->base,
                       sizeof image->base) &&
           read_headers(image);
}

bool imports_are_for_arm(HANDLE process) {
    Image image = {.process = process};
    return find_image(&image) && image.headers.FileHeader.Machine == IMAGE_FILE_MACHINE_ARM64;
}

/* The imports of a .NET program are ignored. Without a directory of import addresses, Windows looks
 * for the section that has the imports, and ours lie in none. */
static bool can_be_extended(const Image *image) {
    const IMAGE_OPTIONAL_HEADER *optional = &image->headers.OptionalHeader;
    return optional->Subsystem != IMAGE_SUBSYSTEM_NATIVE &&
           optional->DataDirectory[IMAGE_DIRECTORY_ENTRY_IMPORT].VirtualAddress &&
           optional->DataDirectory[IMAGE_DIRECTORY_ENTRY_IAT].VirtualAddress &&
           !optional->DataDirectory[IMAGE_DIRECTORY_ENTRY_COM_DESCRIPTOR].VirtualAddress;
}

static bool copy_as_ascii(const wchar_t *path, char name[LONGEST_NAME]) {
    for (size_t i = 0; i < LONGEST_NAME && path[i] < 0x80; i++)
        if (!(name[i] = (char)path[i]))
            return true;
    return false;
}

/* Only ASCII means the same in every code page. A folder's short name is ASCII, if it has one. The
 * file keeps its long name, by which stacks know it. */
static bool name_library(const wchar_t *path, char name[LONGEST_NAME]) {
    if (copy_as_ascii(path, name))
        return true;
    const wchar_t *file = wcsrchr(path, '\\');
    wchar_t *folder = file ? _wcsdup(path) : NULL;
    wchar_t shortened[LONGEST_NAME];
    if (folder)
        folder[file - path] = '\0';
    DWORD length = folder ? GetShortPathNameW(folder, shortened, LONGEST_NAME) : 0;
    free(folder);
    if (!length || length + wcslen(file) >= LONGEST_NAME)
        return false;
    memcpy(shortened + length, file, (wcslen(file) + 1) * sizeof *file);
    return copy_as_ascii(shortened, name);
}

/* Returns how many libraries the program imports, or 0 if their list cannot be copied. */
static size_t copy_libraries(const Image *image, Table *table) {
    const IMAGE_IMPORT_DESCRIPTOR *theirs =
        (const void *)(image->base +
                       table->original.all[IMAGE_DIRECTORY_ENTRY_IMPORT].VirtualAddress);
    IMAGE_IMPORT_DESCRIPTOR *ours = table->libraries + 1;
    for (size_t i = 0;
         i <= MOST_LIBRARIES && read_memory(image, theirs + i, ours + i, sizeof *ours); i++)
        if (!ours[i].Name || !ours[i].FirstThunk)
            return i;
    return 0;
}

/* Imports are given as offsets from the program's base, so the table must lie a little above it. */
static char *allocate_above(const Image *image) {
    uintptr_t base = (uintptr_t)image->base;
    uintptr_t at = base + image->headers.OptionalHeader.SizeOfImage;
    MEMORY_BASIC_INFORMATION region;
    for (;; at = (uintptr_t)region.BaseAddress + region.RegionSize) {
        at = (at + ALLOCATION_STEP - 1) & ~(uintptr_t)(ALLOCATION_STEP - 1);
        if (at <= base || at - base > INT32_MAX - sizeof(Table) ||
            !VirtualQueryEx(image->process, (void *)at, &region, sizeof region))
            return NULL;
        char *taken = region.State == MEM_FREE
                          ? VirtualAllocEx(image->process, (void *)at, sizeof(Table),
                                           MEM_RESERVE | MEM_COMMIT, PAGE_READWRITE)
                          : NULL;
        if (taken)
            return taken;
    }
}

static bool write_directories(const Image *image, const Directories *directories) {
    char *at = image->headers_at + offsetof(IMAGE_NT_HEADERS, OptionalHeader.DataDirectory);
    MEMORY_BASIC_INFORMATION page;
    DWORD before;
    /* A program with a small alignment has code in the page of its headers. */
    if (!VirtualQueryEx(image->process, at, &page, sizeof page) ||
        !VirtualProtectEx(image->process, at, sizeof *directories,
                          page.Protect == PAGE_READONLY ? PAGE_READWRITE : PAGE_EXECUTE_READWRITE,
                          &before))
        return false;
    bool is_written =
        WriteProcessMemory(image->process, at, directories, sizeof *directories, NULL);
    VirtualProtectEx(image->process, at, sizeof *directories, before, &before);
    return is_written;
}

static bool install(const Image *image, Table *table, size_t count) {
    char *remote = allocate_above(image);
    if (!remote)
        return false;
    DWORD start = (DWORD)(remote - image->base);
    memcpy(table->magic, MAGIC, sizeof MAGIC);
    memcpy(table->function.name, IMPORTED_FUNCTION, sizeof IMPORTED_FUNCTION);
    table->lookups[0] = table->addresses[0] = start + offsetof(Table, function);
    table->libraries[0].OriginalFirstThunk = start + offsetof(Table, lookups);
    table->libraries[0].FirstThunk = start + offsetof(Table, addresses);
    table->libraries[0].Name = start + offsetof(Table, library);
    Directories changed = table->original;
    changed.all[IMAGE_DIRECTORY_ENTRY_IMPORT] =
        (IMAGE_DATA_DIRECTORY){.VirtualAddress = start + offsetof(Table, libraries),
                               .Size = (DWORD)((count + 2) * sizeof *table->libraries)};
    /* Windows would use a list of bound imports instead of ours. */
    changed.all[IMAGE_DIRECTORY_ENTRY_BOUND_IMPORT] = (IMAGE_DATA_DIRECTORY){0};
    if (WriteProcessMemory(image->process, remote, table, sizeof *table, NULL) &&
        write_directories(image, &changed))
        return true;
    VirtualFreeEx(image->process, remote, 0, MEM_RELEASE);
    return false;
}

bool imports_add_library(HANDLE process, const wchar_t *library) {
    Image image = {.process = process};
    Table *table = find_image(&image) && can_be_extended(&image) ? calloc(1, sizeof *table) : NULL;
    if (!table)
        return false;
    memcpy(&table->original, image.headers.OptionalHeader.DataDirectory, sizeof table->original);
    size_t count = copy_libraries(&image, table);
    bool is_added = count && name_library(library, table->library) && install(&image, table, count);
    free(table);
    return is_added;
}

/* The table stays where it is, because the loader may still be reading it. */
void imports_restore(void) {
    Image image = {.process = GetCurrentProcess(), .base = (char *)GetModuleHandleW(NULL)};
    if (!read_headers(&image))
        return;
    DWORD start =
        image.headers.OptionalHeader.DataDirectory[IMAGE_DIRECTORY_ENTRY_IMPORT].VirtualAddress;
    const Table *table = (const void *)(image.base + start - offsetof(Table, libraries));
    char magic[sizeof MAGIC];
    if (start >= image.headers.OptionalHeader.SizeOfImage &&
        read_memory(&image, table, magic, sizeof magic) && memcmp(magic, MAGIC, sizeof magic) == 0)
        write_directories(&image, &table->original);
}
