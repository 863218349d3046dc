#include "os/file.h"
#include "os/win32/win32.h"

#include <stdlib.h>

#define SHARE_ALL (FILE_SHARE_READ | FILE_SHARE_WRITE | FILE_SHARE_DELETE)

/* On Windows a locked range cannot be read, so the lock lies far past the end of any capture. */
static const OVERLAPPED locked_byte = {.OffsetHigh = 1 << 8};

const char *os_error_text(void) {
    static char text[256];
    DWORD error = GetLastError();
    wchar_t wide[sizeof text / 3];
    DWORD count = FormatMessageW(FORMAT_MESSAGE_FROM_SYSTEM | FORMAT_MESSAGE_IGNORE_INSERTS, NULL,
                                 error, 0, wide, sizeof wide / sizeof *wide, NULL);
    while (count > 0 && wcschr(L"\r\n. ", wide[count - 1]))
        count--;
    int length =
        count ? WideCharToMultiByte(CP_UTF8, 0, wide, (int)count, text, sizeof text - 1, NULL, NULL)
              : 0;
    text[length] = '\0';
    if (!length)
        snprintf(text, sizeof text, "Windows error %lu", error);
    return text;
}

bool os_error_is_already_exists(void) {
    return GetLastError() == ERROR_FILE_EXISTS || GetLastError() == ERROR_ALREADY_EXISTS;
}

/* Frees the path and keeps the last error. */
static bool done_with(wchar_t *path, bool result) {
    DWORD error = GetLastError();
    free(path);
    SetLastError(error);
    return result;
}

static bool make_one_folder(const wchar_t *path) {
    DWORD attributes = GetFileAttributesW(path);
    if (attributes != INVALID_FILE_ATTRIBUTES && attributes & FILE_ATTRIBUTE_DIRECTORY)
        return true;
    return CreateDirectoryW(path, NULL) ||
           (os_error_is_already_exists() && attributes == INVALID_FILE_ATTRIBUTES);
}

bool os_folder_make(const char *path) {
    wchar_t *wide = win32_path(path);
    if (!wide || make_one_folder(wide))
        return done_with(wide, wide != NULL);
    for (wchar_t *end = wide + 1; *end; end++) {
        wchar_t separator = *end;
        if (separator != '/' && separator != '\\')
            continue;
        *end = 0;
        make_one_folder(wide);
        *end = separator;
    }
    return done_with(wide, make_one_folder(wide));
}

typedef struct OwnerOnly {
    SECURITY_ATTRIBUTES attributes;
    SECURITY_DESCRIPTOR descriptor;
    union {
        TOKEN_USER user;
        char user_room[sizeof(TOKEN_USER) + SECURITY_MAX_SID_SIZE];
    };
    union {
        ACL list;
        DWORD list_room[64];
    };
} OwnerOnly;

/* Returns attributes that give access to the user alone. If the user cannot be found out it returns
 * NULL, and the file inherits its folder's permissions. */
static SECURITY_ATTRIBUTES *owner_only(OwnerOnly *rules) {
    HANDLE token;
    if (!OpenProcessToken(GetCurrentProcess(), TOKEN_QUERY, &token))
        return NULL;
    DWORD size;
    bool made = GetTokenInformation(token, TokenUser, &rules->user, sizeof rules->user_room, &size);
    /* Wine gives what it grants the user to the user's group too, but not what it grants an owner
     * who is someone else. */
    static SID any_owner = {SID_REVISION, 1, {SECURITY_CREATOR_SID_AUTHORITY}, {4}};
    PSID owner = !made || win32_function(L"ntdll.dll", "wine_get_version") ? &any_owner
                                                                           : rules->user.User.Sid;
    /* NOLINTNEXTLINE(misc-redundant-expression): the two masks share bits */
    const DWORD rights = FILE_GENERIC_READ | FILE_GENERIC_WRITE | DELETE;
    made = made && InitializeAcl(&rules->list, sizeof rules->list_room, ACL_REVISION) &&
           AddAccessAllowedAce(&rules->list, ACL_REVISION, rights, owner) &&
           InitializeSecurityDescriptor(&rules->descriptor, SECURITY_DESCRIPTOR_REVISION) &&
           SetSecurityDescriptorOwner(&rules->descriptor, owner, FALSE) &&
           SetSecurityDescriptorDacl(&rules->descriptor, TRUE, &rules->list, FALSE);
    CloseHandle(token);
    rules->attributes = (SECURITY_ATTRIBUTES){sizeof rules->attributes, &rules->descriptor, FALSE};
    return made ? &rules->attributes : NULL;
}

static bool open_with(OsFile *file, const char *path, bool writable, DWORD disposition,
                      SECURITY_ATTRIBUTES *security) {
    wchar_t *wide = win32_path(path);
    HANDLE handle = wide
                        ? CreateFileW(wide, GENERIC_READ | (writable ? GENERIC_WRITE : 0),
                                      SHARE_ALL, security, disposition, FILE_ATTRIBUTE_NORMAL, NULL)
                        : INVALID_HANDLE_VALUE;
    *file = (OsFile){.handle = (intptr_t)handle};
    return done_with(wide, handle != INVALID_HANDLE_VALUE);
}

bool os_file_create(OsFile *file, const char *path) {
    OwnerOnly rules;
    return open_with(file, path, true, CREATE_NEW, owner_only(&rules));
}

bool os_file_open(OsFile *file, const char *path, bool writable) {
    return open_with(file, path, writable, OPEN_EXISTING, NULL);
}

void os_file_close(OsFile *file) {
    CloseHandle((HANDLE)file->handle);
    file->handle = (intptr_t)INVALID_HANDLE_VALUE;
}

bool os_file_remove(const char *path) {
    wchar_t *wide = win32_path(path);
    return done_with(wide, wide && DeleteFileW(wide));
}

bool os_file_rename(const char *from, const char *to) {
    wchar_t *wide_from = win32_path(from);
    wchar_t *wide_to = win32_path(to);
    return done_with(wide_from, done_with(wide_to, wide_from && wide_to &&
                                                       MoveFileExW(wide_from, wide_to,
                                                                   MOVEFILE_REPLACE_EXISTING)));
}

FILE *os_stream_open(const char *path, bool writing) {
    wchar_t *wide = win32_path(path);
    FILE *stream = wide ? _wfopen(wide, writing ? L"wbN" : L"rbN") : NULL;
    done_with(wide, true);
    return stream;
}

OsPathKind os_path_kind(const char *path) {
    wchar_t *wide = win32_path(path);
    DWORD attributes = wide ? GetFileAttributesW(wide) : INVALID_FILE_ATTRIBUTES;
    if (done_with(wide, attributes == INVALID_FILE_ATTRIBUTES))
        return OS_PATH_MISSING;
    return attributes & FILE_ATTRIBUTE_DIRECTORY ? OS_PATH_FOLDER : OS_PATH_FILE;
}

bool os_file_size(const OsFile *file, uint64_t *size) {
    LARGE_INTEGER found = {0};
    bool succeeded = GetFileSizeEx((HANDLE)file->handle, &found);
    *size = (uint64_t)found.QuadPart;
    return succeeded;
}

void os_file_lock(const OsFile *file) {
    OVERLAPPED where = locked_byte;
    LockFileEx((HANDLE)file->handle, LOCKFILE_EXCLUSIVE_LOCK | LOCKFILE_FAIL_IMMEDIATELY, 0, 1, 0,
               &where);
}

bool os_file_is_locked(const OsFile *file) {
    OVERLAPPED where = locked_byte;
    if (!LockFileEx((HANDLE)file->handle, LOCKFILE_FAIL_IMMEDIATELY, 0, 1, 0, &where))
        return true;
    UnlockFileEx((HANDLE)file->handle, 0, 1, 0, &where);
    return false;
}

/* The file is grown by writing, because Wine makes a file longer without reserving the disk
 * space. */
bool os_file_grow(const OsFile *file, uint64_t offset, size_t size) {
    static char zeros[64 << 10];
    for (uint64_t at = offset; at < offset + size; at += sizeof zeros) {
        OVERLAPPED where = {.Offset = (DWORD)at, .OffsetHigh = (DWORD)(at >> 32)};
        DWORD written;
        if (!WriteFile((HANDLE)file->handle, zeros, sizeof zeros, &written, &where))
            return false;
        if (written < sizeof zeros) {
            SetLastError(ERROR_DISK_FULL);
            return false;
        }
    }
    return true;
}

void *os_file_map(const OsFile *file, uint64_t offset, size_t size, bool writable) {
    HANDLE mapping = CreateFileMappingW((HANDLE)file->handle, NULL,
                                        writable ? PAGE_READWRITE : PAGE_READONLY, 0, 0, NULL);
    if (!mapping)
        return NULL;
    void *address = MapViewOfFile(mapping, writable ? FILE_MAP_WRITE : FILE_MAP_READ,
                                  (DWORD)(offset >> 32), (DWORD)offset, size);
    CloseHandle(mapping);
    return address;
}

void os_file_unmap(void *address, size_t size) {
    (void)size;
    UnmapViewOfFile(address);
}

void *os_pages_allocate(size_t size) {
    return VirtualAlloc(NULL, size, MEM_RESERVE | MEM_COMMIT, PAGE_READWRITE);
}

void os_pages_prefault(void *address, size_t size) {
    const size_t page_size = 4096;
    for (size_t at = 0; at < size; at += page_size)
        InterlockedExchangeAdd((LONG *)(void *)((char *)address + at), 0);
}

/* VirtualUnlock() removes pages that are not locked from the working set. */
void os_pages_release(void *address, size_t size) {
    VirtualUnlock(address, size);
}
