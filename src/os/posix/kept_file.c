#include "os/kept_file.h"
#include "os/posix/file_checks.h"

#include <errno.h>
#include <fcntl.h>
#include <stdlib.h>
#include <sys/mman.h>
#include <sys/syscall.h>
#include <unistd.h>

enum {
    /* A program that has closed every descriptor may count on getting the low numbers. */
    HIGH_DESCRIPTOR = 200,
    ATTEMPTS = 3,
};

/* This kind of lock lasts as long as anything refers to the open file, and a mapping does. It is
 * a second open file, because a forked child inherits the mappings of the first. */
static bool lock_through_mapping(const char *path) {
    OsFile second;
    if (!os_file_open(&second, path, true))
        return false;
    struct flock whole = {.l_type = F_WRLCK, .l_whence = SEEK_SET};
    void *page = os_file_map(&second, 0, 1, false);
    bool is_locked = page && madvise(page, 1, MADV_DONTFORK) == 0 &&
                     fcntl((int)second.handle, F_OFD_SETLK, &whole) == 0;
    if (page && !is_locked)
        os_file_unmap(page, 1);
    os_file_close(&second);
    return is_locked;
}

void os_kept_file_lock(OsKeptFile *kept, const char *path) {
    if (!lock_through_mapping(path))
        os_file_lock(&kept->file);
}

bool os_kept_file_rename(OsKeptFile *kept, const char *from, const char *to) {
    if (!os_file_rename(from, to))
        return false;
    if (!realpath(to, kept->path))
        kept->path[0] = '\0';
    return true;
}

static bool has_descriptor(const OsKeptFile *kept) {
    uint64_t size;
    return os_file_size(&kept->file, &size);
}

static void move_to_high_descriptor(OsFile *file) {
    int high = fcntl((int)file->handle, F_DUPFD_CLOEXEC, HIGH_DESCRIPTOR);
    if (high >= 0) {
        OsFile low = *file;
        file->handle = high;
        os_file_close(&low);
    }
}

static bool reopen(OsKeptFile *kept) {
    OsFile again;
    if (!os_file_open(&again, kept->path, true))
        return false;
    move_to_high_descriptor(&again);
    /* The file's identity is not updated, so another file that has taken the path is never written
     * to. */
    kept->file.handle = again.handle;
    if (has_descriptor(kept))
        return true;
    os_file_close(&again);
    errno = ESTALE;
    return false;
}

static char *extend_by_descriptor(OsKeptFile *kept, uint64_t offset, size_t size) {
    if (!has_descriptor(kept) && !reopen(kept))
        return NULL;
    if (!os_file_grow(&kept->file, offset, size))
        return NULL;
    char *address = os_file_map(&kept->file, offset, size, true);
    if (!address || has_descriptor(kept))
        return address;
    /* Another thread has just closed the descriptor, so the mapping may be of a file of the
     * program's. */
    os_file_unmap(address, size);
    errno = EBADF;
    return NULL;
}

/* With an old size of 0, mremap() maps the same file again, from that page on. */
static char *extend_by_path(OsKeptFile *kept, uint64_t offset, size_t size) {
    struct stat status;
    if (stat(kept->path, &status) != 0 || !posix_is_same_file(kept->file.identity, &status) ||
        !posix_size_is_allowed(offset + size) || truncate(kept->path, (off_t)(offset + size)) != 0)
        return NULL;
    size_t page = (size_t)sysconf(_SC_PAGESIZE);
    char *address = mremap(kept->mapped_end - page, 0, page + size, MREMAP_MAYMOVE);
    if (address == MAP_FAILED)
        return NULL;
    os_file_unmap(address, page);
    /* This takes the disk space, and fails where a write would raise SIGBUS. */
    if (madvise(address + page, size, POPULATE_WRITE) == 0)
        return address + page;
    int error = errno == EFAULT ? ENOSPC : EMFILE;
    os_file_unmap(address + page, size);
    errno = error;
    return NULL;
}

void *os_kept_file_extend(OsKeptFile *kept, uint64_t offset, size_t size) {
    char *address = extend_by_descriptor(kept, offset, size);
    for (int attempt = 1; !address && errno == EBADF && attempt < ATTEMPTS; attempt++)
        address = extend_by_descriptor(kept, offset, size);
    if (!address && kept->mapped_end &&
        (errno == EMFILE || errno == ENFILE || errno == EBADF || errno == ESTALE))
        address = extend_by_path(kept, offset, size);
    if (address)
        kept->mapped_end = address + size;
    return address;
}

/* Another thread may close our descriptor just after we have checked it. A file of the program's
 * would then get a low number, so only a high one is used. pwrite() itself would be a point of
 * cancellation, and its system call takes the offset in one argument only in 64 bits. */
static bool transfer(OsKeptFile *kept, long call, uint64_t offset, const void *bytes, size_t size) {
    int error = errno;
    bool is_usable = sizeof(long) == sizeof offset && has_descriptor(kept);
    if (is_usable && kept->file.handle < HIGH_DESCRIPTOR)
        move_to_high_descriptor(&kept->file);
    bool is_done = is_usable && kept->file.handle >= HIGH_DESCRIPTOR &&
                   syscall(call, (long)kept->file.handle, bytes, size, offset) == (long)size;
    errno = error;
    return is_done;
}

bool os_kept_file_write(OsKeptFile *kept, uint64_t offset, const void *bytes, size_t size) {
    /* The program may have lowered its limit, and a write past that raises SIGXFSZ. */
    return posix_size_is_allowed(offset + size) &&
           transfer(kept, SYS_pwrite64, offset, bytes, size);
}

bool os_kept_file_read(OsKeptFile *kept, uint64_t offset, void *bytes, size_t size) {
    return transfer(kept, SYS_pread64, offset, bytes, size);
}
