#include "os/pdb_link.h"
#include "os/file.h"
#include "os/process.h"
#include "os/win32/win32.h"

enum {
    MOST_ENTRIES = 32
};

/* MinGW's linkers write an entry with no path, as a build id. */
static bool read_entry(uintptr_t base, const PeDebugEntry *entry, PdbIdentity *identity,
                       Text *path) {
    struct {
        PeCodeView head;
        char path[OS_PATH_MAX];
    } data = {0};
    size_t size = entry->size < sizeof data ? entry->size : sizeof data - 1;
    if (entry->type != PE_DEBUG_CODEVIEW || !entry->address ||
        !os_memory_read((const void *)(base + entry->address), &data, size) ||
        memcmp(data.head.signature, PE_CODEVIEW_SIGNATURE, sizeof data.head.signature) != 0 ||
        !data.path[0])
        return false;
    *identity = data.head.identity;
    text_append_string(path, data.path);
    return !path->failed;
}

/* A packed program's headers may point at pages that cannot be read. */
bool os_module_read_pdb_link(uintptr_t base, PdbIdentity *identity, Text *path) {
    const IMAGE_OPTIONAL_HEADER *header = &win32_headers((const void *)base)->OptionalHeader;
    if (header->Magic != IMAGE_NT_OPTIONAL_HDR_MAGIC ||
        header->NumberOfRvaAndSizes <= IMAGE_DIRECTORY_ENTRY_DEBUG)
        return false;
    IMAGE_DATA_DIRECTORY directory = header->DataDirectory[IMAGE_DIRECTORY_ENTRY_DEBUG];
    const PeDebugEntry *entries = (const void *)(base + directory.VirtualAddress);
    PeDebugEntry entry;
    for (size_t i = 0; i < directory.Size / sizeof entry && i < MOST_ENTRIES; i++)
        if (os_memory_read(&entries[i], &entry, sizeof entry) &&
            read_entry(base, &entry, identity, path))
            return true;
    return false;
}
