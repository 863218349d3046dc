#include "model/recording.h"
#include "base/mapped_file.h"
#include "model/loading.h"
#include "model/object.h"
#include "os/guarded_mapping.h"

enum {
    LIVE_READ_ATTEMPTS = 4
};

/* Returns why not, or NULL. */
static const char *load_file(Recording *recording, Process *process, const char *path,
                             unsigned parts) {
    Arena *arena = &recording->arena;
    OsFile file;
    if (os_file_open(&file, path, false)) {
        memcpy(process->file_identity, file.identity, sizeof file.identity);
        os_file_close(&file);
    }
    Bytes bytes;
    if (!file_map(path, &bytes, &process->is_running))
        return arena_printf(arena, "cannot read %s: %s", path, os_error_text());
    process->path = path;
    process->owns_mapping = bytes.data != NULL;
    CaptureVerdict verdict = process_load(process, bytes, parts);
    process->was_cut |= process->owns_mapping && os_guarded_was_cut(bytes.data);
    switch (verdict) {
    case CAPTURE_READABLE:
        return NULL;
    case CAPTURE_NEWER:
        return arena_printf(arena,
                            "%s has capture format version %u, which is newer than this gpunames "
                            "(" GPUNAMES_VERSION ", up to version %d); use a newer gpunames",
                            path, process->header.version, CAPTURE_VERSION);
    case CAPTURE_HEADLESS:
        return arena_printf(arena, "%s is truncated: its %zu bytes do not hold a capture's header",
                            path, bytes.size);
    default:
        return arena_printf(arena, "%s is not a gpunames capture", path);
    }
}

/* The file of a running program may have grown past our mapping. */
static bool has_changed_size(const Process *process) {
    return process->was_cut || (process->is_running && process->damage.outside_refs);
}

static void add_file(Recording *recording, const char *path, unsigned parts) {
    Process *process = must_allocate(1, sizeof *process);
    const char *problem = load_file(recording, process, path, parts);
    for (int attempt = 1; attempt < LIVE_READ_ATTEMPTS && has_changed_size(process); attempt++) {
        process_free(process);
        problem = load_file(recording, process, path, parts);
    }
    if (problem) {
        *LIST_PUSH(recording->problems) = problem;
        process_free(process);
        free(process);
    } else {
        *LIST_PUSH(recording->processes) = process;
    }
}

static int compare_starts(const void *left, const void *right) {
    const Process *a = *(Process *const *)left;
    const Process *b = *(Process *const *)right;
    if (a->header.start_unix_ns != b->header.start_unix_ns)
        return COMPARE(a->header.start_unix_ns, b->header.start_unix_ns);
    return strcmp(a->path, b->path);
}

/* Ids stay below 2^53, so that readers of JSON get them right, however many processes there are. */
static void place_processes(Recording *recording) {
    const uint64_t count = recording->processes.count + recording->lower_level.count;
    uint64_t ids_per_process = 1000000000000;
    while (count * ids_per_process > (uint64_t)1 << 53)
        ids_per_process /= 10;
    for (size_t i = 0; recording->processes.count && i < count; i++) {
        Process *process = (Process *)recording_process_of_any_level(recording, i);
        uint64_t first = recording->processes.items[0]->header.start_unix_ns;
        process->number = i;
        process->id_base = i * ids_per_process;
        process->start_ns =
            process->header.start_unix_ns > first ? process->header.start_unix_ns - first : 0;
        recording_note_gaps(recording, process);
    }
}

const Process *recording_process_of_any_level(const Recording *recording, size_t index) {
    if (index < recording->processes.count)
        return recording->processes.items[index];
    index -= recording->processes.count;
    return index < recording->lower_level.count ? recording->lower_level.items[index] : NULL;
}

bool recording_open(Recording *recording, const char *path, unsigned parts) {
    *recording = (Recording){0};
    Arena *arena = &recording->arena;
    recording->path = arena_string(arena, path);
    StringList files = {0};
    if (os_path_kind(path) != OS_PATH_FOLDER)
        *LIST_PUSH(files) = recording->path;
    else if (!recording_list_files(path, arena, &files))
        *LIST_PUSH(recording->problems) =
            arena_printf(arena, "cannot read %s: %s", path, os_error_text());
    else if (!files.count)
        *LIST_PUSH(recording->problems) =
            arena_printf(arena, "%s is not a capture: it has no " CAPTURE_SUFFIX " file", path);
    for (size_t i = 0; i < files.count; i++)
        add_file(recording, files.items[i], parts);
    free(files.items);

    LIST_SORT(recording->processes, compare_starts);
    if (os_path_kind(path) == OS_PATH_FOLDER) {
        recording_separate_levels(recording);
        recording_note_unrecorded(recording, path);
    }
    place_processes(recording);
    recording_note_cuts(recording);
    return recording->processes.count > 0;
}

void recording_free(Recording *recording) {
    Process *process;
    for (size_t i = 0; (process = (Process *)recording_process_of_any_level(recording, i)); i++) {
        process_free(process);
        free(process);
    }
    free(recording->processes.items);
    free(recording->lower_level.items);
    free(recording->problems.items);
    free(recording->notes.items);
    arena_free(&recording->arena);
    *recording = (Recording){0};
}

ObjectList recording_objects(const Recording *recording) {
    ObjectList list = {0};
    for (size_t at = 0; at < recording->processes.count; at++)
        for (size_t i = 0; i < recording->processes.items[at]->objects.count; i++)
            *LIST_PUSH(list) = &recording->processes.items[at]->objects.items[i];
    objects_sort(&list);
    return list;
}

uint32_t recording_faults(const Recording *recording) {
    uint32_t faults = recording->faults;
    const Process *process;
    for (size_t i = 0; (process = recording_process_of_any_level(recording, i)); i++)
        faults |= process->header.faults;
    return faults;
}

uint32_t recording_options(const Recording *recording) {
    uint32_t options = 0;
    const Process *process;
    for (size_t i = 0; (process = recording_process_of_any_level(recording, i)); i++)
        options |= process->header.options;
    return options;
}

bool recording_was_cut(const Recording *recording) {
    const Process *process;
    for (size_t i = 0; (process = recording_process_of_any_level(recording, i)); i++)
        if (process->was_cut)
            return true;
    return false;
}

bool recording_is_whole(const Recording *recording) {
    return !(recording_faults(recording) &
             (CAPTURE_FAULT_STOPPED | CAPTURE_FAULT_OUT_OF_MEMORY | CAPTURE_FAULT_UNHOOKED)) &&
           recording->problems.count == 0 && !recording_was_cut(recording);
}

bool recording_is_running(const Recording *recording) {
    for (size_t i = 0; i < recording->processes.count; i++)
        if (recording->processes.items[i]->is_running)
            return true;
    return false;
}

const char *recording_reservation(const Recording *recording) {
    if (!recording_is_whole(recording))
        return " in what was recorded";
    return recording_is_running(recording) ? " so far" : "";
}
