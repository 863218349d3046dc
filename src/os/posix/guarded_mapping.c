#include "os/guarded_mapping.h"
#include "os/thread.h"

#include <errno.h>
#include <signal.h>
#include <stdlib.h>
#include <sys/mman.h>
#include <unistd.h>

typedef struct Mapping {
    char *start;
    size_t size;
    bool was_cut;
} Mapping;

static struct {
    /* The handler may take it, since no thread touches a mapping while it holds this. */
    OsLock lock;
    Mapping *mappings;
    size_t count, capacity;
    bool has_cut;
    size_t page_size;
    struct sigaction before;
} guard;

static Mapping *mapping_around(const void *address) {
    for (size_t i = 0; i < guard.count; i++)
        if ((uintptr_t)address - (uintptr_t)guard.mappings[i].start < guard.mappings[i].size)
            return &guard.mappings[i];
    return NULL;
}

/* The pages after one that is gone are gone too, so one signal does for all. */
static bool replace_with_zeros(const void *address) {
    os_lock(&guard.lock);
    Mapping *mapping = mapping_around(address);
    bool is_replaced = false;
    if (mapping) {
        size_t kept =
            ((uintptr_t)address - (uintptr_t)mapping->start) / guard.page_size * guard.page_size;
        is_replaced =
            mmap(mapping->start + kept, mapping->size - kept, PROT_READ | PROT_WRITE,
                 MAP_FIXED | MAP_PRIVATE | MAP_ANONYMOUS | MAP_NORESERVE, -1, 0) != MAP_FAILED;
        mapping->was_cut = guard.has_cut = true;
    }
    os_unlock(&guard.lock);
    return is_replaced;
}

static void on_bus_error(int number, siginfo_t *info, void *context) {
    static const char complaint[] = "gpunames: a file was cut short or became unreadable while it "
                                    "was in use; run the command again\n";
    (void)context;
    int error = errno;
    if (info->si_code != BUS_ADRERR) {
        sigaction(number, &guard.before, NULL);
        raise(number);
    } else if (!replace_with_zeros(info->si_addr)) {
        /* A library has mapped it, as libdw does with debug files, and may not expect zeros. */
        ssize_t written = write(STDERR_FILENO, complaint, sizeof complaint - 1);
        (void)written;
        _exit(EXIT_FAILURE);
    }
    errno = error;
}

/* A library may have set a handler of its own since the last mapping. */
static void install_handler(void) {
    struct sigaction action = {.sa_sigaction = on_bus_error, .sa_flags = SA_SIGINFO};
    struct sigaction before;
    guard.page_size = (size_t)sysconf(_SC_PAGESIZE);
    if (sigaction(SIGBUS, &action, &before) == 0 && before.sa_sigaction != on_bus_error)
        guard.before = before;
}

static bool make_room(void) {
    if (guard.count < guard.capacity)
        return true;
    size_t capacity = 2 * guard.capacity + 8;
    Mapping *mappings = realloc(guard.mappings, capacity * sizeof *mappings);
    if (mappings) {
        guard.mappings = mappings;
        guard.capacity = capacity;
    }
    return mappings != NULL;
}

void *os_guarded_map(const OsFile *file, size_t size, bool writable) {
    os_lock(&guard.lock);
    install_handler();
    char *start = make_room() ? os_file_map(file, 0, size, writable) : NULL;
    if (start)
        guard.mappings[guard.count++] = (Mapping){.start = start, .size = size};
    os_unlock(&guard.lock);
    return start;
}

bool os_guarded_was_cut(const void *mapping) {
    os_lock(&guard.lock);
    const Mapping *found = guard.has_cut ? mapping_around(mapping) : NULL;
    bool was_cut = found && found->was_cut;
    os_unlock(&guard.lock);
    return was_cut;
}

void os_guarded_unmap(void *mapping, size_t size) {
    os_lock(&guard.lock);
    Mapping *found = mapping_around(mapping);
    if (found)
        *found = guard.mappings[--guard.count];
    os_unlock(&guard.lock);
    os_file_unmap(mapping, size);
}
