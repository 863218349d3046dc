#include "os/file.h"
#include "os/posix/file_checks.h"

#include <errno.h>
#include <fcntl.h>
#include <string.h>
#include <sys/mman.h>
#include <sys/resource.h>
#include <sys/stat.h>
#include <unistd.h>

const char *os_error_text(void) {
    return strerror(errno);
}

bool os_error_is_already_exists(void) {
    return errno == EEXIST;
}

static bool make_one_folder(const char *path) {
    if (mkdir(path, 0700) == 0)
        return true;
    int error = errno;
    struct stat status;
    if (stat(path, &status) != 0)
        return fail_with(error);
    return S_ISDIR(status.st_mode) || fail_with(ENOTDIR);
}

bool os_folder_make(const char *path) {
    char prefix[OS_PATH_MAX];
    size_t length = strlen(path);
    if (length >= sizeof prefix)
        return fail_with(ENAMETOOLONG);
    if (make_one_folder(path))
        return true;
    for (size_t end = 1; end < length; end++) {
        if (path[end] != '/')
            continue;
        memcpy(prefix, path, end);
        prefix[end] = '\0';
        if (!make_one_folder(prefix))
            return false;
    }
    return make_one_folder(path);
}

static bool open_with(OsFile *file, const char *path, int flags) {
    /* With O_NONBLOCK, a pipe that is given by mistake is refused instead of waited on. */
    int descriptor = open(path, flags | O_CLOEXEC | O_NONBLOCK, 0600);
    if (descriptor >= 0 && descriptor <= STDERR_FILENO) {
        /* If the descriptor is that of a standard stream, the program has closed that stream, and
         * would print into this file. */
        int low = descriptor;
        descriptor = fcntl(low, F_DUPFD_CLOEXEC, STDERR_FILENO + 1);
        close(low);
    }
    if (descriptor < 0)
        return false;
    struct stat status = {0};
    if (fstat(descriptor, &status) != 0 || !S_ISREG(status.st_mode)) {
        close(descriptor);
        return fail_with(S_ISDIR(status.st_mode) ? EISDIR : EINVAL);
    }
    *file = (OsFile){.handle = descriptor, .identity = {status.st_dev, status.st_ino}};
    return true;
}

bool os_file_create(OsFile *file, const char *path) {
    return open_with(file, path, O_RDWR | O_CREAT | O_EXCL);
}

bool os_file_open(OsFile *file, const char *path, bool writable) {
    return open_with(file, path, writable ? O_RDWR : O_RDONLY);
}

/* A program may close every descriptor and open its own file under our number. */
static bool stat_if_ours(const OsFile *file, struct stat *status) {
    return fstat((int)file->handle, status) == 0 && posix_is_same_file(file->identity, status);
}

void os_file_close(OsFile *file) {
    struct stat status;
    if (stat_if_ours(file, &status))
        close((int)file->handle);
    file->handle = -1;
}

bool os_file_remove(const char *path) {
    return unlink(path) == 0;
}

bool os_file_rename(const char *from, const char *to) {
    return rename(from, to) == 0;
}

FILE *os_stream_open(const char *path, bool writing) {
    return fopen(path, writing ? "wbe" : "rbe");
}

OsPathKind os_path_kind(const char *path) {
    struct stat status;
    if (stat(path, &status) != 0)
        return OS_PATH_MISSING;
    if (S_ISDIR(status.st_mode))
        return OS_PATH_FOLDER;
    return S_ISREG(status.st_mode) ? OS_PATH_FILE : OS_PATH_OTHER;
}

bool os_file_size(const OsFile *file, uint64_t *size) {
    struct stat status;
    if (!stat_if_ours(file, &status))
        return false;
    *size = (uint64_t)status.st_size;
    return true;
}

void os_file_lock(const OsFile *file) {
    struct flock whole = {.l_type = F_WRLCK, .l_whence = SEEK_SET};
    fcntl((int)file->handle, F_SETLK, &whole);
}

bool os_file_is_locked(const OsFile *file) {
    /* The F_OFD_ form also sees a lock that this process holds. */
    struct flock whole = {.l_type = F_RDLCK, .l_whence = SEEK_SET};
    return fcntl((int)file->handle, F_OFD_GETLK, &whole) == 0 && whole.l_type != F_UNLCK;
}

bool os_file_grow(const OsFile *file, uint64_t offset, size_t size) {
    struct stat status;
    if (!posix_size_is_allowed(offset + size) || !stat_if_ours(file, &status))
        return false;
    int error;
    do
        error = posix_fallocate((int)file->handle, (off_t)offset, (off_t)size);
    while (error == EINTR);
    return error == 0 || fail_with(error);
}

void *os_file_map(const OsFile *file, uint64_t offset, size_t size, bool writable) {
    void *address = mmap(NULL, size, PROT_READ | (writable ? PROT_WRITE : 0), MAP_SHARED,
                         (int)file->handle, (off_t)offset);
    return address == MAP_FAILED ? NULL : address;
}

void os_file_unmap(void *address, size_t size) {
    munmap(address, size);
}

void *os_pages_allocate(size_t size) {
    void *address = mmap(NULL, size, PROT_READ | PROT_WRITE, MAP_PRIVATE | MAP_ANONYMOUS, -1, 0);
    return address == MAP_FAILED ? NULL : address;
}

void os_pages_prefault(void *address, size_t size) {
    /* If this fails, the page faults just happen later, in the thread that writes. */
    madvise(address, size, POPULATE_WRITE);
}

void os_pages_release(void *address, size_t size) {
    madvise(address, size, MADV_DONTNEED);
}
