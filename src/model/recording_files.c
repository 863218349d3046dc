/* Finds captures and their files, without loading them. */
#include "base/mapped_file.h"
#include "capture/unrecorded.h"
#include "model/recording.h"
#include "os/host.h"

typedef struct Listing {
    const char *folder;
    const char *suffix;
    Arena *arena;
    StringList *paths;
} Listing;

static void list_file(const char *name, void *context) {
    const Listing *listing = context;
    size_t length = strlen(name);
    size_t suffix = strlen(listing->suffix);
    if (length > suffix && strcmp(name + length - suffix, listing->suffix) == 0)
        *LIST_PUSH(*listing->paths) = arena_printf(listing->arena, "%s/%s", listing->folder, name);
}

static int compare_strings(const void *left, const void *right) {
    return strcmp(*(const char *const *)left, *(const char *const *)right);
}

static bool list_entries(Listing listing) {
    if (!os_folder_list(listing.folder, list_file, &listing))
        return false;
    LIST_SORT(*listing.paths, compare_strings);
    return true;
}

bool recording_list_files(const char *folder, Arena *arena, StringList *paths) {
    return list_entries(
        (Listing){.folder = folder, .suffix = CAPTURE_SUFFIX, .arena = arena, .paths = paths});
}

void recording_list_unrecorded(const char *folder, Arena *arena, StringList *paths) {
    list_entries((Listing){
        .folder = folder, .suffix = CAPTURE_UNRECORDED_SUFFIX, .arena = arena, .paths = paths});
}

bool recording_peek(const char *path, CaptureHeader *header, bool *is_running) {
    Bytes bytes;
    if (!file_map(path, &bytes, is_running) || !bytes.data)
        return false;
    bool is_readable = capture_read_header(bytes, header) == CAPTURE_READABLE;
    file_unmap(bytes);
    return is_readable;
}

typedef struct Newest {
    Text *path;
    uint64_t start_unix_ns;
} Newest;

/* A folder of unreadable files counts as the oldest capture. If it is the only one, it is chosen,
 * and the user learns what is wrong with it. */
static void consider_folder(const char *name, void *context) {
    Newest *newest = context;
    Arena arena = {0};
    StringList files = {0};
    recording_list_files(name, &arena, &files);
    for (size_t i = 0; i < files.count; i++) {
        CaptureHeader header = {0};
        bool is_running;
        recording_peek(files.items[i], &header, &is_running);
        bool is_ours = memcmp(header.magic, CAPTURE_MAGIC, sizeof header.magic) == 0;
        uint64_t start = is_ours ? header.start_unix_ns : 0;
        if (start > newest->start_unix_ns || !newest->path->length) {
            newest->start_unix_ns = start;
            text_clear(newest->path);
            text_append_string(newest->path, name);
        }
    }
    free(files.items);
    arena_free(&arena);
}

bool recording_find_newest(Text *path) {
    Newest newest = {.path = path, .start_unix_ns = 0};
    consider_folder(".", &newest);
    os_folder_list(".", consider_folder, &newest);
    return path->length > 0;
}
