#include "analysis/recording.h"
#include "analysis/entity.h"
#include "analysis/mapped_file.h"
#include "os/file.h"

enum {
    LIVE_READ_ATTEMPTS = 4
};

static const uint64_t ids_per_process = 1000000000000;

/* Returns why not, or NULL. */
static const char *load_file(Recording *recording, Process *process, const char *path,
                             unsigned parts) {
    Arena *arena = &recording->arena;
    Bytes bytes;
    if (!file_map(path, &bytes, &process->is_running))
        return arena_printf(arena, "cannot read %s: %s", path, os_error_text());
    process->path = path;
    process->owns_mapping = bytes.data != NULL;
    switch (process_load(process, bytes, parts)) {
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

static void add_file(Recording *recording, const char *path, unsigned parts) {
    Process *process = must_allocate(1, sizeof *process);
    const char *problem = load_file(recording, process, path, parts);
    /* The file of a running program may have grown past our mapping. */
    for (int attempt = 1; attempt < LIVE_READ_ATTEMPTS && !problem && process->is_running &&
                          process->damage.outside_refs;
         attempt++) {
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

/* Whether it is only the Vulkan that an implementation of Direct3D, or Wine itself, has used. */
static bool is_beneath_direct3d(const Process *process) {
    static const char *const engines[] = {"vkd3d", "DXVK", "Damavand"};
    bool has_device = false;
    bool is_translating = false;
    for (size_t i = 0; i < process->entities.count; i++) {
        const Entity *entity = &process->entities.items[i];
        Bytes engine =
            entity_role(entity) == CAPTURE_ROLE_INSTANCE ? entity_detail(entity) : (Bytes){"", 0};
        has_device |= entity_role(entity) == CAPTURE_ROLE_DEVICE;
        for (size_t at = 0; at < sizeof engines / sizeof *engines; at++)
            is_translating |= engine.size >= strlen(engines[at]) &&
                              memcmp(engine.data, engines[at], strlen(engines[at])) == 0;
    }
    return process->header.api == CAPTURE_API_VULKAN && (is_translating || !has_device);
}

/* Otherwise each byte and each leak would count twice. */
static void leave_out_lower_level(Recording *recording) {
    bool has_direct3d = false;
    for (size_t i = 0; i < recording->processes.count; i++)
        has_direct3d |= recording->processes.items[i]->header.api == CAPTURE_API_DIRECT3D;
    size_t kept = 0;
    for (size_t i = 0; i < recording->processes.count; i++) {
        Process *process = recording->processes.items[i];
        if (!has_direct3d || !is_beneath_direct3d(process)) {
            recording->processes.items[kept++] = process;
            continue;
        }
        if (process->header.heap_count)
            *LIST_PUSH(recording->notes) = arena_printf(
                &recording->arena,
                "the Vulkan that Direct3D ran on is left out; to see it, name %s as the capture",
                process->path);
        process_free(process);
        free(process);
    }
    recording->processes.count = kept;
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

    leave_out_lower_level(recording);
    LIST_SORT(recording->processes, compare_starts);
    for (size_t i = 0; i < recording->processes.count; i++) {
        Process *process = recording->processes.items[i];
        process->id_base = i * ids_per_process;
        process->start_ns =
            process->header.start_unix_ns - recording->processes.items[0]->header.start_unix_ns;
        recording_note_gaps(recording, process);
    }
    return recording->processes.count > 0;
}

void recording_free(Recording *recording) {
    for (size_t i = 0; i < recording->processes.count; i++) {
        process_free(recording->processes.items[i]);
        free(recording->processes.items[i]);
    }
    free(recording->processes.items);
    free(recording->problems.items);
    free(recording->notes.items);
    arena_free(&recording->arena);
    *recording = (Recording){0};
}

EntityList recording_entities(const Recording *recording) {
    EntityList list = {0};
    for (size_t at = 0; at < recording->processes.count; at++)
        for (size_t i = 0; i < recording->processes.items[at]->entities.count; i++)
            *LIST_PUSH(list) = &recording->processes.items[at]->entities.items[i];
    entities_sort(&list);
    return list;
}

uint32_t recording_faults(const Recording *recording) {
    uint32_t faults = 0;
    for (size_t i = 0; i < recording->processes.count; i++)
        faults |= recording->processes.items[i]->header.faults;
    return faults;
}

uint32_t recording_options(const Recording *recording) {
    uint32_t options = 0;
    for (size_t i = 0; i < recording->processes.count; i++)
        options |= recording->processes.items[i]->header.options;
    return options;
}

bool recording_is_whole(const Recording *recording) {
    return !(recording_faults(recording) &
             (CAPTURE_FAULT_STOPPED | CAPTURE_FAULT_OUT_OF_MEMORY | CAPTURE_FAULT_UNHOOKED)) &&
           recording->problems.count == 0;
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
