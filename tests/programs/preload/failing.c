/* For LD_PRELOAD. FAIL_ALLOCATION=N fails the layer's Nth allocation, and then makes the file
 * "failed". FULL_DISK_AT=BYTES has no file grow past that size. */
#include <dlfcn.h>
#include <errno.h>
#include <fcntl.h>
#include <link.h>
#include <stdbool.h>
#include <stdlib.h>
#include <string.h>
#include <unistd.h>

#define EXPORTED __attribute__((visibility("default")))

/* NOLINTBEGIN(bugprone-reserved-identifier,readability-inconsistent-declaration-parameter-name) */
void *__libc_malloc(size_t size);
void *__libc_calloc(size_t count, size_t size);
void *__libc_realloc(void *old, size_t size);

static bool fails(void *caller) {
    static long count;
    const char *wanted = getenv("FAIL_ALLOCATION");
    struct dl_find_object module;
    if (!wanted || _dl_find_object(caller, &module) != 0 ||
        !strstr(module.dlfo_link_map->l_name, "VkLayer_gpunames") ||
        __atomic_add_fetch(&count, 1, __ATOMIC_RELAXED) != strtol(wanted, NULL, 10))
        return false;
    close(creat("failed", 0600));
    errno = ENOMEM;
    return true;
}

EXPORTED void *malloc(size_t size) {
    return fails(__builtin_return_address(0)) ? NULL : __libc_malloc(size);
}

EXPORTED void *calloc(size_t count, size_t size) {
    return fails(__builtin_return_address(0)) ? NULL : __libc_calloc(count, size);
}

EXPORTED void *realloc(void *old, size_t size) {
    return fails(__builtin_return_address(0)) ? NULL : __libc_realloc(old, size);
}

EXPORTED int posix_fallocate(int file, off_t offset, off_t size) {
    const char *limit = getenv("FULL_DISK_AT");
    if (limit && offset + size > strtol(limit, NULL, 10))
        return ENOSPC;
    return fallocate(file, 0, offset, size) == 0 ? 0 : errno;
}
/* NOLINTEND(bugprone-reserved-identifier,readability-inconsistent-declaration-parameter-name) */
