#include "analysis/recording.h"
#include "analysis/entity.h"
#include "analysis/mapped_file.h"
#include "analysis/units.h"
#include "os/host.h"

enum {
    LIVE_READ_ATTEMPTS = 4
};

static const uint64_t ids_per_process = 1000000000000;

typedef struct Listing {
    const char *folder;
    Arena *arena;
    StringList *paths;
} Listing;

static void list_file(const char *name, void *context) {
    const Listing *listing = context;
    size_t length = strlen(name);
    size_t suffix = strlen(CAPTURE_SUFFIX);
    if (length > suffix && strcmp(name + length - suffix, CAPTURE_SUFFIX) == 0)
        *LIST_PUSH(*listing->paths) = arena_printf(listing->arena, "%s/%s", listing->folder, name);
}

static int compare_strings(const void *left, const void *right) {
    return strcmp(*(const char *const *)left, *(const char *const *)right);
}

bool recording_list_files(const char *folder, Arena *arena, StringList *paths) {
    if (!os_folder_list(folder, list_file, &(Listing){folder, arena, paths}))
        return false;
    LIST_SORT(*paths, compare_strings);
    return true;
}

bool recording_peek(const char *path, CaptureHeader *header, bool *is_running) {
    Bytes bytes;
    if (!file_map(path, &bytes, is_running) || !bytes.data)
        return false;
    bool is_readable = capture_read_header(bytes, header) == CAPTURE_READABLE;
    file_unmap(bytes);
    return is_readable;
}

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

static void note_damage(Recording *recording, const Process *process) {
    if (!process_is_damaged(process))
        return;
    Arena *arena = &recording->arena;
    const char *what =
        process->file.size < process->header.file_size
            ? arena_printf(arena, "truncated (%s of %s bytes are there)",
                           count_text(process->file.size).text,
                           count_text(process->header.file_size).text)
            : arena_printf(
                  arena, "damaged (%s unreadable)",
                  counted(process->damage.bad_parts + process->damage.outside_refs, "part").text);
    *LIST_PUSH(recording->problems) = arena_printf(
        arena, "%s is %s: only what is intact is shown; objects, names and history may be missing",
        process->path, what);
}

static void note_gaps(Recording *recording, const Process *process) {
    const CaptureHeader *header = &process->header;
    Arena *arena = &recording->arena;
    const char *who = recording->processes.count > 1
                          ? arena_printf(arena, "%s (pid %u): ", header->program, header->pid)
                          : "";
    if (header->faults & CAPTURE_FAULT_STOPPED)
        *LIST_PUSH(recording->notes) = arena_printf(
            arena, "%sthe capture could not grow after %s: later objects and names may be missing",
            who, duration_text(process_ns(process, header->stopped_ticks)).text);
    if (header->faults & CAPTURE_FAULT_OUT_OF_MEMORY)
        *LIST_PUSH(recording->notes) =
            arena_printf(arena, "%smemory ran out: some objects, names or labels are missing", who);
    if (header->horizon_ticks)
        *LIST_PUSH(recording->notes) = arena_printf(
            arena,
            "%shistory before %s was dropped (%s, with %s); live and leaked objects are all "
            "kept; --max-size keeps more",
            who, duration_text(process_ns(process, header->horizon_ticks)).text,
            size_text(header->dropped_bytes).text,
            counted(header->dropped_objects, "destroyed object").text);
    if (header->faults & CAPTURE_FAULT_TEXT_CUT)
        *LIST_PUSH(recording->notes) =
            arena_printf(arena, "%sa text over %d MiB or a tag over %d MiB was cut", who,
                         CAPTURE_MAX_TEXT >> 20, CAPTURE_MAX_TAG >> 20);
    if (header->faults & CAPTURE_FAULT_LABELS_CUT)
        *LIST_PUSH(recording->notes) = arena_printf(
            arena, "%slabels nested over %d deep were not recorded", who, CAPTURE_MAX_LABEL_DEPTH);
    if (header->faults & CAPTURE_FAULT_UNHOOKED)
        *LIST_PUSH(recording->notes) = arena_printf(
            arena, "%spart of Direct3D could not be hooked: objects or names are missing", who);
    if (header->faults & CAPTURE_FAULT_NO_VALIDATION)
        *LIST_PUSH(recording->notes) =
            arena_printf(arena, "%svalidation was asked for and was not loaded", who);
    if (process->is_running && process->damage.outside_refs)
        *LIST_PUSH(recording->notes) =
            arena_printf(arena, "%ssome names were written too late for this reading", who);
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
        note_damage(recording, process);
        note_gaps(recording, process);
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

typedef struct Newest {
    Text *path;
    uint64_t start_unix_ns;
} Newest;

/* A folder of unreadable files counts as the oldest, so that its problem can still be told. */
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
    Newest newest = {path, 0};
    consider_folder(".", &newest);
    os_folder_list(".", consider_folder, &newest);
    return path->length > 0;
}
