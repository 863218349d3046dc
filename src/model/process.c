#include "model/process.h"
#include "base/activity.h"
#include "os/guarded_mapping.h"

enum {
    RECORDS_PER_PROGRESS = 1 << 14
};

const char *const state_words[STATE_COUNT] = {"live", "destroyed", "leaked", "unknown"};

void process_count_record(uint64_t *count) {
    if (++*count % RECORDS_PER_PROGRESS == 0)
        activity_report("reading records", *count);
}

/* It is false for a file that has only been moved, as a new run into the same folder does. */
static bool is_cut(const Process *process, const OsFile *file) {
    CaptureHeader header;
    uint64_t size;
    return (file && os_file_size(file, &size) && size < process->file.size) ||
           capture_read_header(process->file, &header) != CAPTURE_READABLE ||
           header.start_unix_ns != process->header.start_unix_ns ||
           os_guarded_was_cut(process->file.data);
}

/* The file is opened again each time, since a capture may have more files than we may hold open. */
CaptureDamage process_read(const Process *process, CaptureVisitor visitor) {
    OsFile file;
    bool is_open = process->owns_mapping && os_file_open(&file, process->path, false);
    if (is_open && memcmp(file.identity, process->file_identity, sizeof file.identity) == 0)
        visitor.file = &file;
    visitor.is_mapped = process->owns_mapping;
    visitor.is_final = !process->is_running;
    visitor.chunk_notes = process->chunk_notes;
    bool was_cut = process->owns_mapping && is_cut(process, visitor.file);
    CaptureDamage damage = capture_read(process->file, &visitor);
    if (was_cut || damage.read_has_failed ||
        (process->owns_mapping && is_cut(process, visitor.file)))
        ((Process *)process)->was_cut = true;
    if (is_open)
        os_file_close(&file);
    if (damage.out_of_memory)
        out_of_memory();
    return damage;
}

typedef struct Scan {
    bool (*visit)(void *context, CaptureRecordKind kind, Bytes content);
    void *context;
    uint64_t count;
} Scan;

static bool scan_record(void *context, CaptureRecordKind kind, Bytes content) {
    Scan *scan = context;
    process_count_record(&scan->count);
    return scan->visit(scan->context, kind, content);
}

bool process_scan_latest(const Process *process, unsigned kinds, size_t most_chunks,
                         bool (*visit)(void *context, CaptureRecordKind kind, Bytes content),
                         void *context) {
    Scan scan = {.visit = visit, .context = context};
    CaptureVisitor visitor = {.context = &scan,
                              .record = scan_record,
                              .skipped_kinds = ~kinds,
                              .most_chunks = most_chunks};
    return process_read(process, visitor).has_skipped;
}

void process_scan_kinds(const Process *process, unsigned kinds,
                        bool (*visit)(void *context, CaptureRecordKind kind, Bytes content),
                        void *context) {
    process_scan_latest(process, kinds, 0, visit, context);
}

void process_scan(const Process *process,
                  bool (*visit)(void *context, CaptureRecordKind kind, Bytes content),
                  void *context) {
    process_scan_kinds(process,
                       1U << CAPTURE_HISTORY_QUEUES | 1U << CAPTURE_HISTORY_TIMINGS |
                           1U << CAPTURE_HISTORY_MESSAGES,
                       visit, context);
}

bool process_keeps_frame(const Process *process, uint64_t frame) {
    for (size_t i = 0; i < CAPTURE_SLOW_FRAMES; i++)
        if (process->header.slow_frames[i].ticks && process->header.slow_frames[i].frame == frame)
            return true;
    return false;
}

const char *process_api_word(const Process *process) {
    return process->header.api == CAPTURE_API_DIRECT3D ? "Direct3D" : "Vulkan";
}

bool process_ended_badly(const Process *process) {
    return !process->is_running && (process->header.end == CAPTURE_END_UNKNOWN ||
                                    process->header.end == CAPTURE_END_SIGNAL);
}

bool process_is_damaged(const Process *process) {
    bool may_point_outside = process->is_running || process->header.faults & CAPTURE_FAULT_STOPPED;
    return process->damage.bad_parts || (process->damage.outside_refs && !may_point_outside) ||
           (process->file.size < process->header.file_size && !process->is_running);
}

Object *process_object(const Process *process, uint64_t id) {
    size_t index = object_index_find(&process->object_index, id);
    return index == NOT_FOUND ? NULL : &process->objects.items[index];
}

const char *process_word(const Process *process, CaptureVocabulary vocabulary, uint32_t value) {
    size_t index = id_map_find(&process->word_index, process_word_key(vocabulary, value));
    return index == NOT_FOUND ? NULL : process->words.items[index];
}

/* A damaged file can hold any rate. */
static uint64_t clamped(double value) {
    const double largest = 9e18;
    return (uint64_t)(value < largest ? value : largest);
}

uint64_t process_ns(const Process *process, uint64_t ticks) {
    uint64_t start = process->header.start.ticks;
    return process->start_ns +
           (ticks > start ? clamped((double)(ticks - start) * process->ns_per_tick) : 0);
}

uint64_t process_ticks(const Process *process, uint64_t ns) {
    if (ns < process->start_ns)
        return 0;
    return process->header.start.ticks +
           clamped((double)(ns - process->start_ns) / process->ns_per_tick);
}
