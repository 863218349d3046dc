#include "model/symbols/symbolize.h"
#include "base/activity.h"
#include "base/hash.h"
#include "capture/appendix.h"
#include "model/stacks.h"
#include "model/symbols/symbol_sources.h"
#include "os/file.h"

static void tally(Symbolizing *result, const Module *module, uint64_t address, FrameDetail detail) {
    size_t index = intern(&result->module_keys,
                          hash_bytes(module->facts.build_id, module->facts.build_id_size),
                          module->path, strlen(module->path));
    if (index == result->modules.count)
        LIST_PUSH(result->modules)->path = arena_string(&result->arena, module->path);
    ModuleTally *own = &result->modules.items[index];
    size_t count = own->seen.count;
    own->counts[detail] += id_map_add(&own->seen, address, count) == count;
    if (detail == FRAME_DETAIL_NO_INLINING)
        own->problem = SPLIT_DWARF_MISSING;
    else if (module->source && module->source->problem &&
             (detail == FRAME_DETAIL_NONE ||
              (detail == FRAME_DETAIL_FUNCTION && module->source->resolver)))
        own->problem = module->source->problem;
}

/* Returns how many frames the records store. */
static uint64_t write_frames(Symbolizing *result, Process *process, Text *records) {
    uint64_t written = 0;
    IdMap seen = {0};
    for (size_t at = 0; at < process->stacks.count; at++) {
        const Stack *stack = &process->stacks.items[at];
        for (size_t i = 0; i < stack->depth; i++) {
            CaptureFrame frame = stack->frames[i];
            size_t count = seen.count;
            const Module *module = process_module(process, frame.module);
            if (!module || id_map_add(&seen, frame_key(frame), count) != count)
                continue;
            FrameSymbols symbols = frame_resolve(process, frame);
            tally(result, module, frame.address, symbols.detail);
            /* That a module has no symbol there is stored too, but not that it was not found. */
            if (module->source && module->source->resolver)
                written += stored_symbols_write(&process->stored_symbols, frame, symbols, records);
        }
    }
    id_map_free(&seen);
    return written;
}

static void store_frames(Symbolizing *result, Process *process) {
    Text records = {0};
    uint64_t count = write_frames(result, process, &records);
    Bytes bytes = {.data = must_string(&records), .size = records.length};
    const char *problem = count ? capture_append(process->path, bytes) : NULL;
    if (problem)
        *LIST_PUSH(result->unwritten) =
            arena_printf(&result->arena, "cannot store symbols in %s: %s", process->path, problem);
    else
        result->stored_count += count;
    text_free(&records);
}

/* One at a time, since there may be thousands. */
static void symbolize_file(Symbolizing *result, const char *path) {
    Recording recording;
    if (!recording_open(&recording, path, LOAD_PINNED_ONLY)) {
        for (size_t i = 0; i < recording.problems.count; i++)
            *LIST_PUSH(result->unread) = arena_string(&result->arena, recording.problems.items[i]);
    } else if (recording_is_running(&recording)) {
        *LIST_PUSH(result->running) = path;
    } else {
        store_frames(result, recording.processes.items[0]);
    }
    recording_free(&recording);
}

void symbolize(Symbolizing *result, const char *path) {
    *result = (Symbolizing){0};
    StringList files = {0};
    if (os_path_kind(path) == OS_PATH_FOLDER)
        recording_list_files(path, &result->arena, &files);
    /* Opening a folder that has none gives the reason. */
    if (!files.count)
        *LIST_PUSH(files) = arena_string(&result->arena, path);
    symbol_sources_hold();
    for (size_t i = 0; i < files.count; i++) {
        activity_report("storing symbols, processes", i);
        symbolize_file(result, files.items[i]);
    }
    symbol_sources_release();
    free(files.items);
}

void symbolizing_free(Symbolizing *result) {
    for (size_t i = 0; i < result->modules.count; i++)
        id_map_free(&result->modules.items[i].seen);
    free(result->modules.items);
    free(result->running.items);
    free(result->unread.items);
    free(result->unwritten.items);
    interner_free(&result->module_keys);
    arena_free(&result->arena);
}
