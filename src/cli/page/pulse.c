#include "cli/page/pulse.h"
#include "base/hash.h"
#include "base/mapped_file.h"
#include "os/file.h"

static bool is_lower_level(const Recording *known, const char *path) {
    for (size_t i = 0; i < known->lower_level.count; i++)
        if (strcmp(known->lower_level.items[i]->path, path) == 0)
            return true;
    return false;
}

static void add_file(Pulse *pulse, const char *path, const Recording *known, bool is_thorough) {
    Bytes file;
    bool is_running;
    CaptureHeader header;
    pulse->stamp = hash_word(pulse->stamp ^ hash_bytes(path, strlen(path)));
    if (!file_map(path, &file, &is_running))
        return;
    pulse->stamp = hash_word(pulse->stamp ^ ((uint64_t)file.size << 1 | is_running));
    if (capture_read_header(file, &header) == CAPTURE_READABLE) {
        /* The clock may be read again while nothing happens. */
        memset(header.latest, 0, sizeof header.latest);
        header.latest_index = 0;
        pulse->stamp = hash_word(pulse->stamp ^ hash_bytes(&header, sizeof header));
        if (is_running && is_thorough)
            pulse->stamp = hash_word(pulse->stamp ^ capture_stamp(file));
        if (is_running && !is_lower_level(known, path)) {
            pulse->is_running = true;
            pulse->frames += header.frames;
            pulse->bytes += header.memory_used;
        }
    }
    file_unmap(file);
}

static Pulse take(const char *path, const Recording *known, bool is_thorough) {
    Pulse pulse = {.stamp = 1};
    Arena arena = {0};
    StringList files = {0};
    if (os_path_kind(path) == OS_PATH_FOLDER) {
        recording_list_files(path, &arena, &files);
        recording_list_unrecorded(path, &arena, &files);
    } else {
        *LIST_PUSH(files) = path;
    }
    for (size_t i = 0; i < files.count; i++)
        add_file(&pulse, files.items[i], known, is_thorough);
    free(files.items);
    arena_free(&arena);
    return pulse;
}

/* While frames end, the headers alone show a change, and the rest of the files is left alone. */
Pulse pulse_take(const char *path, const Recording *known, uint64_t *last_headers) {
    Pulse pulse = take(path, known, false);
    bool has_changed = pulse.stamp != *last_headers;
    *last_headers = pulse.stamp;
    return has_changed || !pulse.is_running ? pulse : take(path, known, true);
}
