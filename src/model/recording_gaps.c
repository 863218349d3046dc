/* Puts into words what a capture lacks. */
#include "base/units.h"
#include "capture/format_windows.h"
#include "model/recording.h"
#include "model/summary.h"

static void note_damage(Recording *recording, const Process *process) {
    if (!process_is_damaged(process) || process->was_cut)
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

void recording_note_cuts(Recording *recording) {
    Process *process;
    for (size_t i = 0; (process = (Process *)recording_process_of_any_level(recording, i)); i++) {
        if (process->was_cut && !process->is_cut_noted)
            *LIST_PUSH(recording->problems) =
                arena_printf(&recording->arena,
                             "%s was cut short or overwritten while it was read, or a read failed: "
                             "what is shown may be wrong",
                             process->path);
        process->is_cut_noted = process->was_cut;
    }
}

/* Appends "submissions before 2.5 s" and the like. */
static void describe_dropped_kinds(const Process *process, Text *text) {
    static const char *const words[CAPTURE_HISTORY_KIND_COUNT] = {
        [CAPTURE_HISTORY_RENAMES] = "earlier names",
        [CAPTURE_HISTORY_QUEUES] = "single submissions",
        [CAPTURE_HISTORY_TIMINGS] = "single GPU times",
        [CAPTURE_HISTORY_MESSAGES] = "single messages",
        [CAPTURE_HISTORY_FRAMES] = "frame times",
        [CAPTURE_HISTORY_CALLS] = "blocking calls",
    };
    for (CaptureHistoryKind kind = 0; kind < CAPTURE_HISTORY_KIND_COUNT; kind++)
        if (words[kind] && process_horizon(process, kind))
            text_printf(text, "%s%s before %s", text->length ? ", " : "", words[kind],
                        duration_text(process_ns(process, process_horizon(process, kind))).text);
}

static void note_history(Recording *recording, const Process *process, const char *who) {
    const CaptureHeader *header = &process->header;
    Arena *arena = &recording->arena;
    if (header->version == 1 && header->horizon_ticks)
        *LIST_PUSH(recording->notes) = arena_printf(
            arena,
            "%shistory before %s was dropped (%s, with %s); live and leaked objects are all "
            "kept; --max-size keeps more",
            who, duration_text(process_ns(process, header->horizon_ticks)).text,
            size_text(header->dropped_bytes).text,
            counted(header->dropped_objects, "destroyed object").text);
    if (header->version == 1)
        return;
    if (process->summary.count)
        *LIST_PUSH(recording->notes) = arena_printf(
            arena,
            "%sthe history of objects destroyed before %s was dropped; a summary has those %s by "
            "type, "
            "name pattern and stack; --max-size keeps more",
            who,
            duration_text(process_ns(process, process_horizon(process, CAPTURE_HISTORY_OBJECTS)))
                .text,
            count_text(summary_object_count(process)).text);
    Text dropped = {0};
    describe_dropped_kinds(process, &dropped);
    if (dropped.length)
        *LIST_PUSH(recording->notes) = arena_printf(
            arena,
            "%sthe history of %s was dropped; counts cover the whole run; --max-size keeps more",
            who, must_string(&dropped));
    text_free(&dropped);
    if (process->damage.was_overtaken && process->is_running)
        *LIST_PUSH(recording->notes) = arena_printf(
            arena, "%shistory changed while it was read, so some of it may be missing", who);
}

/* A mark is named after its process: "game-1234.unrecorded". */
static void append_marked_processes(Text *names, const StringList *marks) {
    const size_t most = 10;
    for (size_t i = 0; i < marks->count && i < most; i++) {
        const char *name = path_base_name(marks->items[i]);
        text_printf(names, "%s%.*s", i ? ", " : "", (int)(strrchr(name, '.') - name), name);
    }
    if (marks->count > most)
        text_append_string(names, " and others");
}

void recording_note_unrecorded(Recording *recording, const char *folder) {
    StringList marks = {0};
    recording_list_unrecorded(folder, &recording->arena, &marks);
    if (marks.count) {
        Text names = {0};
        append_marked_processes(&names, &marks);
        recording->faults |= CAPTURE_FAULT_STOPPED;
        *LIST_PUSH(recording->notes) = arena_printf(
            &recording->arena, "%zu %s of the run could not record, and %s missing here: %s",
            marks.count, marks.count == 1 ? "process" : "processes",
            marks.count == 1 ? "is" : "are", must_string(&names));
        text_free(&names);
    }
    free(marks.items);
}

void recording_note_gaps(Recording *recording, const Process *process) {
    note_damage(recording, process);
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
    note_history(recording, process, who);
    if (header->frame_flags & CAPTURE_FRAMES_HAVE_GLOB &&
        !header->frames_by_source[CAPTURE_FRAME_LABEL] && !process->is_running)
        *LIST_PUSH(recording->notes) = arena_printf(
            arena, "%s--frame-label ended no frame; gpunames labels shows what it could match",
            who);
    if (header->faults & CAPTURE_FAULT_TEXT_CUT)
        *LIST_PUSH(recording->notes) =
            arena_printf(arena, "%sa text over %d MiB or a tag over %d MiB was cut", who,
                         CAPTURE_MAX_TEXT >> 20, CAPTURE_MAX_TAG >> 20);
    if (header->faults & CAPTURE_FAULT_LABELS_CUT)
        *LIST_PUSH(recording->notes) = arena_printf(
            arena, "%slabels nested over %d deep were not recorded", who, CAPTURE_MAX_LABEL_DEPTH);
    if (header->faults & CAPTURE_FAULT_STACKS_CUT)
        *LIST_PUSH(recording->notes) = arena_printf(
            arena,
            "%sthere were too many distinct stacks: later ones lack their outer frames; "
            "--max-size keeps more",
            who);
    if (header->faults & CAPTURE_FAULT_UNHOOKED)
        *LIST_PUSH(recording->notes) = arena_printf(
            arena, "%spart of Direct3D could not be hooked: objects or names are missing", who);
    for (size_t i = 0; i < process->unknown_extensions.count; i++)
        *LIST_PUSH(recording->notes) =
            arena_printf(arena, "%sobjects of %s may be missing: gpunames does not know it", who,
                         process->unknown_extensions.items[i]);
    if (header->faults & CAPTURE_FAULT_NO_VALIDATION)
        *LIST_PUSH(recording->notes) =
            arena_printf(arena, "%svalidation was asked for and was not loaded", who);
    if (header->faults & CAPTURE_FAULT_MESSAGES_LOST) {
        recording->faults |= CAPTURE_FAULT_NO_VALIDATION;
        *LIST_PUSH(recording->notes) = arena_printf(
            arena, "%sthe debug layer dropped some messages before they could be read", who);
    }
    if (process->is_running && process->damage.outside_refs)
        *LIST_PUSH(recording->notes) =
            arena_printf(arena, "%ssome names were written too late for this reading", who);
}
