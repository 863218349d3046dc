#include "model/stacks.h"
#include "base/units.h"
#include "model/symbols/symbol_sources.h"
#include "os/file_time.h"

#include <inttypes.h>

Module *process_module(const Process *process, uint32_t id) {
    size_t index = id_map_find(&process->module_index, id);
    return index == NOT_FOUND ? NULL : &process->modules.items[index];
}

static SymbolSource *source_of(Process *process, Module *module) {
    if (module->source)
        return module->source;
    size_t id_size = module->facts.build_id_size;
    symbol_sources_hold();
    module->source = symbol_source_of(&(WantedModule){
        .path = module->path,
        .capture_folder = path_folder(&process->arena, process->path ? process->path : ""),
        .is_windows = process->header.platform == CAPTURE_PLATFORM_WINDOWS,
        .build_id = {.data = (const char *)module->facts.build_id, .size = id_size},
        .pdb = module->pdb,
        .has_changed =
            !id_size && os_file_changed_since(module->path, process->header.start_unix_ns),
    });
    return module->source;
}

static void note_lack(Module *module, const char *lack, const char *problem) {
    if (problem && !module->problem) {
        module->lack = lack;
        module->problem = problem;
    }
}

/* The stored symbols, unless a file that is at hand now says more. */
static FrameSymbols look_up(Process *process, Module *module, CaptureFrame frame) {
    FrameSymbols stored;
    bool is_stored = stored_symbols_find(&process->stored_symbols, frame, module->path, &stored);
    if (is_stored && stored.detail == FRAME_DETAIL_WHOLE)
        return stored;
    SymbolSource *source = source_of(process, module);
    FrameSymbols found = symbol_source_find(source, frame.address);
    if (!is_stored && !source->resolver)
        note_lack(module, "symbols", source->problem);
    return is_stored && stored.detail >= found.detail ? stored : found;
}

FrameSymbols frame_resolve(Process *process, CaptureFrame frame) {
    size_t index =
        id_map_add(&process->frame_index, frame_key(frame), process->frame_symbols.count);
    if (index < process->frame_symbols.count)
        return process->frame_symbols.items[index];
    Module *module = process_module(process, frame.module);
    FrameSymbols found = {.count = 1};
    if (module)
        found = look_up(process, module, frame);
    else
        found.symbols =
            (void *)arena_copy(&process->arena, &(Symbol){.offset = frame.address}, sizeof(Symbol));
    *LIST_PUSH(process->frame_symbols) = found;
    return found;
}

/* Only a site is worth a note: most stacks also pass through libraries that never had symbols. */
static void note_lack_of_site(Process *process, CaptureFrame frame) {
    Module *module = process_module(process, frame.module);
    FrameDetail detail = frame_resolve(process, frame).detail;
    if (!module || !module->source)
        return;
    if (detail == FRAME_DETAIL_NO_INLINING)
        note_lack(module, "inlined functions", SPLIT_DWARF_MISSING);
    else if (detail == FRAME_DETAIL_FUNCTION && module->source->resolver)
        note_lack(module, "lines", module->source->problem);
    else if (detail == FRAME_DETAIL_NONE)
        note_lack(module, "symbols", module->source->problem);
}

/* Where nothing further out says more, as on a library's own thread, its frames are all there is.
 */
static void mark_library_internals(const Process *process, Symbol *site, Symbol *outermost) {
    bool has_better = false;
    for (Symbol *symbol = outermost; symbol > site; symbol--) {
        const Symbol *callee = symbol - 1;
        bool is_internal = !symbol->function && symbol->module && callee->module &&
                           strcmp(symbol->module, callee->module) == 0 &&
                           strcmp(path_base_name(symbol->module), process->header.program) != 0;
        symbol->is_library_internal = is_internal && has_better;
        has_better |= !is_internal && !symbol->is_wrapper;
    }
}

static void resolve_stack(Process *process, Stack *stack) {
    size_t depth = stack->depth < CAPTURE_MAX_STACK_DEPTH ? stack->depth : CAPTURE_MAX_STACK_DEPTH;
    FrameSymbols frames[CAPTURE_MAX_STACK_DEPTH];
    size_t count = 0;
    for (size_t i = 0; i < depth; i++) {
        frames[i] = frame_resolve(process, stack->frames[i]);
        count += frames[i].count;
    }
    Symbol *symbols = arena_take(&process->arena, count * sizeof *symbols);
    size_t site_frame = 0;
    for (size_t at = 0; at < depth; at++)
        for (size_t i = 0; i < frames[at].count; i++) {
            Symbol *symbol = &symbols[stack->symbol_count++];
            *symbol = frames[at].symbols[i];
            if (!stack->site && !symbol->is_wrapper) {
                stack->site = symbol;
                site_frame = at;
            }
        }
    stack->symbols = symbols;
    stack->site = stack->site ? stack->site : symbols;
    if (count)
        mark_library_internals(process, &symbols[stack->site - symbols], &symbols[count - 1]);
    note_lack_of_site(process, stack->frames[site_frame]);
}

static const Stack *resolved_stack(Process *process, uint32_t id) {
    size_t index = id_map_find(&process->stack_index, id);
    Stack *stack = index == NOT_FOUND ? NULL : &process->stacks.items[index];
    if (stack && !stack->symbols)
        resolve_stack(process, stack);
    return stack;
}

const Symbol *process_stack(Process *process, uint32_t id, size_t *count) {
    const Stack *stack = resolved_stack(process, id);
    *count = stack ? stack->symbol_count : 0;
    return stack ? stack->symbols : NULL;
}

const Symbol *process_site(Process *process, uint32_t id) {
    const Stack *stack = resolved_stack(process, id);
    return stack ? stack->site : NULL;
}

const Symbol *object_stack(const Object *object, size_t *count) {
    return process_stack(object->process, object->facts.stack, count);
}

const Symbol *object_site(const Object *object) {
    return process_site(object->process, object->facts.stack);
}

/* Without printf: there may be a million. */
static void describe_line(const Symbol *symbol, Text *text) {
    text_append_string(text, path_base_name(symbol->file));
    text_append(text, ":", 1);
    text_append_string(text, number_text(symbol->line).text);
}

void symbol_describe_place(const Symbol *symbol, Text *text) {
    if (!symbol)
        text_append_string(text, "?");
    else if (symbol->file && symbol->line)
        describe_line(symbol, text);
    else if (symbol->module)
        text_printf(text, "%s+0x%" PRIx64, path_base_name(symbol->module), symbol->offset);
    else
        text_printf(text, "0x%" PRIx64, symbol->offset);
}

void symbols_close(Process *process) {
    for (size_t i = 0; i < process->modules.count; i++)
        if (process->modules.items[i].source)
            symbol_sources_release();
    free(process->frame_symbols.items);
    id_map_free(&process->frame_index);
    stored_symbols_free(&process->stored_symbols);
}
