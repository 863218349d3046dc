#include "capture/space.h"
#include "base/say.h"
#include "capture/naming.h"
#include "os/clock.h"
#include "os/kept_file.h"
#include "os/process.h"
#include "os/thread.h"

#include <string.h>

/* The file grows by extents: runs of chunks that are mapped in one piece. These sizes count chunks.
 * They are even, because Windows maps only from multiples of 64 KiB. */
enum {
    FIRST_EXTENT = 8,
    LARGEST_EXTENT = 32,
    PREFAULTED_AHEAD = 12, /* The prefaulter is woken when a third of these have been taken. */
    MAX_NAME_ATTEMPTS = 1000
};

static CaptureHeader unrecorded_header;
CaptureHeader *capture_header = &unrecorded_header;
char *capture_chunk_addresses[CAPTURE_MAX_CHUNKS];

static struct Space {
    OsLock lock;
    OsLock clock_lock;
    OsKeptFile kept;
    bool file_grows;
    uint32_t next_chunk;
    uint32_t chunk_count;
    uint32_t prefaulted_end;
    uint32_t ready_count; /* The free chunks that have been prefaulted. */
    bool prefaulter_tried;
    OsWorker *prefaulter;
    uint32_t free_count;       /* Chunks from `next_chunk` on that are not set aside. */
    uint32_t file_chunk_count; /* Later chunks are plain memory. */
    uint32_t next_archive_chunk, archive_end;
    /* A bit for each chunk that was taken out of turn: for a large block, or for the archive. */
    uint8_t set_aside[CAPTURE_MAX_CHUNKS / 8];
} space;

static CaptureClock read_clocks(void) {
    /* This keeps the quickest of a few tries. If the thread were preempted between reading the two
     * clocks, every time in the capture would be skewed. */
    CaptureClock best = {0};
    uint64_t narrowest = UINT64_MAX;
    for (int i = 0; i < 2; i++) {
        uint64_t before = os_ticks();
        uint64_t monotonic_ns = os_monotonic_ns();
        uint64_t width = os_ticks() - before;
        if (width < narrowest) {
            narrowest = width;
            best = (CaptureClock){.ticks = before + width / 2, .monotonic_ns = monotonic_ns};
        }
    }
    return best;
}

void capture_note_time(void) {
    if (!os_try_lock(&space.clock_lock))
        return;
    uint32_t spare = capture_header->latest_index ^ 1;
    capture_header->latest[spare] = read_clocks();
    atomic_set32(&capture_header->latest_index, spare);
    os_unlock(&space.clock_lock);
}

void capture_note_exit(void) {
    capture_note_time();
    atomic_set32(&capture_header->end, CAPTURE_END_EXITED);
}

bool capture_note_fault(enum CaptureFault fault) {
    if (atomic_get32(&capture_header->faults) & fault ||
        atomic_or32(&capture_header->faults, fault) & fault)
        return false;
    if (fault == CAPTURE_FAULT_OUT_OF_MEMORY)
        say("warning: out of memory; the recording is incomplete");
    else if (fault == CAPTURE_FAULT_TEXT_CUT)
        say("warning: a name, label or message over %d MiB, or a tag over %d MiB, was cut",
            CAPTURE_MAX_TEXT >> 20, CAPTURE_MAX_TAG >> 20);
    else if (fault == CAPTURE_FAULT_LABELS_CUT)
        say("warning: labels nested over %d deep are not recorded; is an end missing?",
            CAPTURE_MAX_LABEL_DEPTH);
    return true;
}

static char *map_file_locked(uint32_t count) {
    uint64_t offset = (uint64_t)space.chunk_count * CAPTURE_CHUNK_SIZE;
    return os_kept_file_extend(&space.kept, offset, (size_t)count * CAPTURE_CHUNK_SIZE);
}

static void add_extent_locked(char *address, uint32_t count) {
    for (uint32_t i = 0; i < count; i++)
        capture_chunk_addresses[space.chunk_count++] = address + (size_t)i * CAPTURE_CHUNK_SIZE;
    space.free_count += count;
    if (!space.file_grows)
        return;
    space.file_chunk_count = space.chunk_count;
    atomic_set64(&capture_header->file_size, (uint64_t)space.chunk_count * CAPTURE_CHUNK_SIZE);
}

static bool is_set_aside_locked(uint32_t chunk) {
    return space.set_aside[chunk / 8] >> chunk % 8 & 1;
}

static bool grow_locked(uint32_t count) {
    if (space.chunk_count + count > CAPTURE_MAX_CHUNKS)
        return false;
    char *address = space.file_grows ? map_file_locked(count) : NULL;
    if (!address && space.file_grows) {
        say("warning: the capture cannot grow (%s); the recording ends here", os_error_text());
        space.file_grows = false;
        capture_header->stopped_ticks = os_ticks();
        atomic_or32(&capture_header->faults, CAPTURE_FAULT_STOPPED);
    }
    if (!address)
        address = os_pages_allocate((size_t)count * CAPTURE_CHUNK_SIZE);
    if (address)
        add_extent_locked(address, count);
    return address != NULL;
}

/* Keeps the file an extent ahead of what is in use. Returns the next chunk to prefault, or NULL. */
static char *take_chunk_to_prefault(void) {
    os_lock(&space.lock);
    if (space.file_grows && space.free_count <= LARGEST_EXTENT)
        grow_locked(LARGEST_EXTENT);
    uint32_t chunk =
        space.prefaulted_end < space.next_chunk ? space.next_chunk : space.prefaulted_end;
    while (chunk < space.chunk_count && is_set_aside_locked(chunk))
        chunk++;
    bool is_wanted = chunk < space.chunk_count && space.ready_count < PREFAULTED_AHEAD;
    space.prefaulted_end = chunk + is_wanted;
    space.ready_count += is_wanted;
    os_unlock(&space.lock);
    return is_wanted ? capture_chunk_addresses[chunk] : NULL;
}

/* The prefaulter touches the pages that are next, so that the program's threads meet no page
 * faults. */
static uint32_t prefault_step(void *context) {
    (void)context;
    for (char *chunk; (chunk = take_chunk_to_prefault());)
        os_pages_prefault(chunk, CAPTURE_CHUNK_SIZE);
    return OS_WORKER_UNTIL_WOKEN;
}

/* Wakes the prefaulter. It is started only once the file has grown, so a short run never has it. */
static void run_prefaulter(bool start) {
    if (start)
        atomic_set_pointer(&space.prefaulter,
                           os_worker_start("gpunames-file", prefault_step, NULL));
    OsWorker *prefaulter = atomic_get_pointer(&space.prefaulter);
    if (prefaulter)
        os_worker_wake(prefaulter);
}

static uint32_t take_one_locked(void) {
    while (space.free_count ||
           grow_locked(space.chunk_count < LARGEST_EXTENT ? FIRST_EXTENT : LARGEST_EXTENT)) {
        uint32_t chunk = space.next_chunk++;
        if (is_set_aside_locked(chunk))
            continue;
        space.free_count--;
        space.ready_count -= chunk < space.prefaulted_end;
        /* The first is the header. */
        if (chunk > 0)
            return chunk;
    }
    return 0;
}

/* Several chunks get an extent of their own, since chunks that are neighbours in the file need not
 * be neighbours in memory. */
static uint32_t take_span_locked(uint32_t span) {
    if (space.chunk_count == 0 && !grow_locked(FIRST_EXTENT))
        return 0;
    if (!grow_locked(span))
        return 0;
    space.free_count -= span;
    for (uint32_t chunk = space.chunk_count - span; chunk < space.chunk_count; chunk++)
        space.set_aside[chunk / 8] |= (uint8_t)(1U << chunk % 8);
    return space.chunk_count - span;
}

/* A small file has no extents for the archive alone, which keeps it small. */
CaptureRef capture_take_archive_chunk(void) {
    os_lock(&space.lock);
    if (space.next_archive_chunk == space.archive_end && space.chunk_count >= LARGEST_EXTENT &&
        (space.next_archive_chunk = space.archive_end = take_span_locked(LARGEST_EXTENT)))
        space.archive_end += LARGEST_EXTENT;
    uint32_t index = space.next_archive_chunk < space.archive_end ? space.next_archive_chunk++
                                                                  : take_one_locked();
    os_unlock(&space.lock);
    if (!index)
        capture_note_fault(CAPTURE_FAULT_OUT_OF_MEMORY);
    return index * CAPTURE_REFS_PER_CHUNK;
}

static bool is_in_file_locked(CaptureRef chunk) {
    return capture_header != &unrecorded_header &&
           chunk / CAPTURE_REFS_PER_CHUNK < space.file_chunk_count;
}

bool capture_write(CaptureRef chunk, size_t offset, const void *bytes, size_t size) {
    os_lock(&space.lock);
    bool is_written =
        is_in_file_locked(chunk) &&
        os_kept_file_write(&space.kept, (uint64_t)chunk * CAPTURE_REF_UNIT + offset, bytes, size);
    os_unlock(&space.lock);
    return is_written;
}

bool capture_read_back(CaptureRef chunk, void *bytes, size_t size) {
    os_lock(&space.lock);
    bool is_read = is_in_file_locked(chunk) &&
                   os_kept_file_read(&space.kept, (uint64_t)chunk * CAPTURE_REF_UNIT, bytes, size);
    os_unlock(&space.lock);
    return is_read;
}

CaptureRef capture_take_chunks(CaptureChunkKind kind, uint32_t span) {
    if (span > 1)
        span += span % 2;
    os_lock(&space.lock);
    uint32_t index = span == 1 ? take_one_locked() : take_span_locked(span);
    if (index) {
        CaptureChunk *chunk = (CaptureChunk *)capture_chunk_addresses[index];
        chunk->span = span;
        atomic_set32(&chunk->kind, kind);
    }
    bool runs_low = space.file_grows && space.next_chunk >= LARGEST_EXTENT &&
                    space.ready_count <= PREFAULTED_AHEAD * 2 / 3;
    bool start = runs_low && !space.prefaulter_tried;
    space.prefaulter_tried |= start;
    os_unlock(&space.lock);
    if (runs_low)
        run_prefaulter(start);
    if (!index)
        capture_note_fault(CAPTURE_FAULT_OUT_OF_MEMORY);
    return index * CAPTURE_REFS_PER_CHUNK;
}

/* The file has a draft name until its header is written, so that a kill leaves no empty one. */
static bool create_draft(const char *folder, const char *program, Text *path, Text *draft) {
    if (!os_folder_make(folder))
        return false;
    for (unsigned attempt = 1; attempt <= MAX_NAME_ATTEMPTS; attempt++) {
        text_clear(path);
        text_clear(draft);
        text_printf(path, "%s/", folder);
        capture_name_file(path, program, os_process_id(), attempt);
        text_printf(draft, "%s.new", text_string(path));
        if (path->failed || draft->failed)
            return false;
        if (!os_file_create(&space.kept.file, draft->bytes)) {
            if (!os_error_is_already_exists())
                return false;
        } else if (os_path_kind(path->bytes) == OS_PATH_MISSING) {
            return true;
        } else {
            os_file_close(&space.kept.file);
            os_file_remove(draft->bytes);
        }
    }
    return false;
}

static void copy_cut(char *field, size_t size, const Text *text) {
    memcpy(field, text_string(text), text->length < size ? text->length : size - 1);
}

static void describe_process(CaptureHeader *header, CaptureApi api) {
    memcpy(header->magic, CAPTURE_MAGIC, sizeof header->magic);
    header->version = CAPTURE_VERSION;
    header->pid = os_process_id();
    header->api = (uint16_t)api;
#ifdef _WIN32
    header->platform = CAPTURE_PLATFORM_WINDOWS;
#else
    header->platform = CAPTURE_PLATFORM_POSIX;
#endif
    header->start = read_clocks();
    header->start_unix_ns = os_unix_ns();
    Text program = {0};
    Text command_line = {0};
    os_process_describe(&program, &command_line);
    copy_cut(header->program, sizeof header->program, &program);
    copy_cut(header->command_line, sizeof header->command_line, &command_line);
    text_free(&program);
    text_free(&command_line);
}

static void start_file(const char *folder) {
    Text path = {0};
    Text draft = {0};
    bool created = create_draft(folder, unrecorded_header.program, &path, &draft);
    if (created)
        os_kept_file_lock(&space.kept, draft.bytes);
    char *address = created ? map_file_locked(FIRST_EXTENT) : NULL;
    if (address) {
        capture_header = memcpy(address, &unrecorded_header, sizeof unrecorded_header);
        space.file_grows = true;
        add_extent_locked(address, FIRST_EXTENT);
        capture_note_time();
    }
    if (!address || !os_kept_file_rename(&space.kept, draft.bytes, path.bytes)) {
        say("warning: cannot write a capture in %s (%s); nothing is recorded", folder,
            os_error_text());
        capture_header->faults |= CAPTURE_FAULT_STOPPED;
        space.file_grows = false;
    }
    if (created && !space.file_grows) {
        os_file_close(&space.kept.file);
        os_file_remove(draft.bytes);
    }
    text_free(&path);
    text_free(&draft);
}

void capture_open(const char *folder, CaptureApi api) {
    os_ticks_choose();
    describe_process(&unrecorded_header, api);
    Text new_folder = {0};
    if (!*folder)
        capture_name_folder(&new_folder, unrecorded_header.program);
    start_file(*folder ? folder : text_string(&new_folder));
    if (!*folder && space.file_grows)
        say("recording to %s", text_string(&new_folder));
    text_free(&new_folder);
}

void capture_forget(void) {
    if (capture_header != &unrecorded_header)
        os_file_close(&space.kept.file);
    space = (struct Space){0};
    unrecorded_header = (CaptureHeader){0};
    capture_header = &unrecorded_header;
}
