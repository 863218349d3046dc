#include "cli/launch/capture_folder.h"
#include "base/say.h"
#include "base/text.h"
#include "capture/ending.h"
#include "capture/naming.h"
#include "capture/unrecorded.h"
#include "cli/output/crash_output.h"
#include "model/recording.h"
#include "os/host.h"
#include "os/process.h"

/* If the path is taken, a number is appended to it. */
static bool make_new_folder(Text *path) {
    size_t length = path->length;
    for (unsigned number = 2; !os_folder_make_new(must_string(path)); number++) {
        if (!os_error_is_already_exists())
            return false;
        path->length = length;
        text_printf(path, "-%u", number);
    }
    return true;
}

/* Earlier captures would count as processes of this run if they stayed in the folder. */
static void move_earlier_captures(const char *folder) {
    Arena arena = {0};
    StringList files = {0};
    Text aside = {0};
    text_printf(&aside, "%s/earlier", folder);
    recording_list_files(folder, &arena, &files);
    recording_list_unrecorded(folder, &arena, &files);
    bool moved = files.count && make_new_folder(&aside);
    for (size_t i = 0; moved && i < files.count; i++)
        moved = os_file_rename(files.items[i], arena_printf(&arena, "%s/%s", aside.bytes,
                                                            path_base_name(files.items[i])));
    if (moved)
        say("moved the earlier capture to %s", aside.bytes);
    else if (files.count)
        say("warning: cannot move the earlier capture out of %s (%s); reports will include it",
            folder, os_error_text());
    text_free(&aside);
    free(files.items);
    arena_free(&arena);
}

void capture_folder_prepare(CaptureFolder *folder, const char *wanted, const char *program) {
    *folder = (CaptureFolder){0};
    if (*wanted) {
        text_append_string(&folder->path, wanted);
        folder->is_ours = os_path_kind(wanted) == OS_PATH_MISSING;
        os_folder_make(wanted);
        move_earlier_captures(wanted);
    } else {
        capture_name_folder(&folder->path, program);
        folder->is_ours = make_new_folder(&folder->path);
    }
    if (!os_path_absolute(must_string(&folder->path), &folder->absolute))
        text_append_string(&folder->absolute, folder->path.bytes);
    os_mailbox_open(&folder->mailbox);
    os_environment_set(CAPTURE_MAILBOX_VARIABLE, folder->mailbox.address);
}

typedef void HeaderVisit(const char *path, const CaptureHeader *header, bool is_running,
                         void *context);

/* A run may have thousands of processes, so the files in `skipped`, if given, are not opened. */
static size_t visit_headers(CaptureFolder *folder, const Interner *skipped, HeaderVisit *visit,
                            void *context) {
    Arena arena = {0};
    StringList files = {0};
    recording_list_files(must_string(&folder->absolute), &arena, &files);
    for (size_t i = 0; i < files.count; i++) {
        const char *path = files.items[i];
        CaptureHeader header;
        bool is_running;
        if (!(skipped && interner_find(skipped, 0, path, strlen(path)) != NOT_FOUND) &&
            recording_peek(path, &header, &is_running))
            visit(path, &header, is_running, context);
    }
    free(files.items);
    arena_free(&arena);
    return files.count;
}

static void count_running(const char *path, const CaptureHeader *header, bool is_running,
                          void *count) {
    (void)path;
    (void)header;
    *(size_t *)count += is_running;
}

size_t capture_folder_count(CaptureFolder *folder, size_t *running) {
    *running = 0;
    return visit_headers(folder, &folder->finished, count_running, running);
}

typedef struct UpperLevel {
    const char *program;
    bool has_incident;
} UpperLevel;

static void note_upper_level(const char *path, const CaptureHeader *header, bool is_running,
                             void *context) {
    (void)path;
    (void)is_running;
    UpperLevel *upper = context;
    upper->has_incident |= header->api == CAPTURE_API_DIRECT3D && header->incidents &&
                           text_equal_ignoring_case(header->program, upper->program);
}

/* When Direct3D runs on Vulkan both stall, and only Direct3D has the program's names. */
static bool repeats_direct3d(CaptureFolder *folder, const CaptureHeader *header) {
    UpperLevel upper = {.program = header->program};
    if (header->api == CAPTURE_API_VULKAN)
        visit_headers(folder, NULL, note_upper_level, &upper);
    return upper.has_incident;
}

static void report_incidents(const char *path, const CaptureHeader *header, bool is_running,
                             void *context) {
    CaptureFolder *folder = context;
    size_t count = folder->reported.keys.count;
    if (header->incidents &&
        intern(&folder->reported, header->incidents, path, strlen(path)) == count &&
        !repeats_direct3d(folder, header))
        print_incidents(path);
    if (!is_running && header->end != CAPTURE_END_UNKNOWN)
        intern(&folder->finished, 0, path, strlen(path));
}

void capture_folder_poll(CaptureFolder *folder) {
    Text process = {0};
    while (os_mailbox_take(&folder->mailbox, &process)) {
        if (os_path_kind(must_string(&folder->absolute)) == OS_PATH_FOLDER &&
            capture_mark_unrecorded(folder->absolute.bytes, must_string(&process)))
            continue;
        /* With no mark, the summary cannot name the process, so it is named now. */
        say("%s could not record, and the capture will not show that it is missing",
            must_string(&process));
        folder->has_unmarked_gap = true;
    }
    text_free(&process);
    visit_headers(folder, &folder->finished, report_incidents, folder);
}

/* A process in a container, or under Wine, may have the same number as our child. */
static bool is_our_child(const CaptureHeader *header, const OsChild *child) {
    return header->pid == child->pid && header->pid_namespace == os_process_namespace();
}

static void note_end(const char *path, const CaptureHeader *header, bool is_running,
                     void *context) {
    const OsChild *child = context;
    if (!is_our_child(header, child) || is_running)
        return;
    if (child->signal)
        capture_write_ending(path, CAPTURE_END_SIGNAL, (uint32_t)child->signal);
    else
        capture_write_ending(path, CAPTURE_END_EXIT_STATUS, child->status);
}

void capture_folder_note_end(CaptureFolder *folder, const OsChild *child) {
    visit_headers(folder, NULL, note_end, (void *)child);
}

void capture_folder_close(CaptureFolder *folder) {
    Arena arena = {0};
    StringList marks = {0};
    size_t running;
    if (folder->is_ours && !capture_folder_count(folder, &running)) {
        recording_list_unrecorded(must_string(&folder->absolute), &arena, &marks);
        for (size_t i = 0; i < marks.count; i++)
            os_folder_remove(marks.items[i]);
        os_folder_remove(folder->absolute.bytes);
    }
    free(marks.items);
    arena_free(&arena);
    os_mailbox_close(&folder->mailbox);
    interner_free(&folder->reported);
    interner_free(&folder->finished);
    text_free(&folder->path);
    text_free(&folder->absolute);
}
