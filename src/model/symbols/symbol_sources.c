#include "model/symbols/symbol_sources.h"
#include "base/activity.h"
#include "base/text.h"
#include "capture/symbol_records.h"
#include "model/symbols/wrappers.h"
#include "symbols/demangle.h"

static struct {
    size_t holds;
    Interner keys;
    LIST_OF(SymbolSource *) list;
    Interner texts;
    Arena arena;
    uint64_t resolved_count;
} sources;

void symbol_sources_hold(void) {
    sources.holds++;
}

void symbol_sources_release(void) {
    if (--sources.holds > 0)
        return;
    for (size_t i = 0; i < sources.list.count; i++) {
        SymbolSource *source = sources.list.items[i];
        if (source->resolver)
            resolver_close(source->resolver);
        id_map_free(&source->frame_index);
        free(source->frames.items);
    }
    free(sources.list.items);
    interner_free(&sources.keys);
    interner_free(&sources.texts);
    arena_free(&sources.arena);
    memset(&sources, 0, sizeof sources);
}

SymbolSource *symbol_source_of(const WantedModule *module) {
    Text key = {0};
    text_append(&key, module->path, strlen(module->path) + 1);
    text_append(&key, module->capture_folder, strlen(module->capture_folder) + 1);
    text_append(&key, module->build_id.data, module->build_id.size);
    text_append(&key, &module->pdb.identity, sizeof module->pdb.identity);
    size_t index = intern(&sources.keys, module->is_windows * 2U + module->has_changed,
                          must_string(&key), key.length);
    text_free(&key);
    if (index < sources.list.count)
        return sources.list.items[index];
    activity_report("resolving symbols", sources.resolved_count);
    SymbolSource *source = arena_take(&sources.arena, sizeof *source);
    *source = (SymbolSource){.path = arena_string(&sources.arena, module->path)};
    source->resolver = resolver_open(module, &source->problem);
    *LIST_PUSH(sources.list) = source;
    return source;
}

/* Cut as a capture would store it, so that a frame reads the same before and after. */
static const char *keep_text(const char *text) {
    if (!text)
        return NULL;
    size_t index =
        intern(&sources.texts, 0, text, utf8_cut(text, strlen(text), CAPTURE_MAX_SYMBOL_TEXT));
    return sources.texts.keys.items[index].text;
}

static const char *keep_spelling(const char *name, void (*spell)(const char *, Text *)) {
    if (!name)
        return NULL;
    Text function = {0};
    spell(name, &function);
    const char *kept = keep_text(must_string(&function));
    text_free(&function);
    return kept;
}

typedef struct Resolution {
    Symbol symbols[RESOLVER_MAX_INLINING];
    size_t count;
} Resolution;

static void add_symbol(void *context, const char *name, const char *file, unsigned line) {
    Resolution *resolution = context;
    const char *function = keep_spelling(name, demangle);
    const char *verbatim = keep_spelling(name, demangle_verbatim);
    resolution->symbols[resolution->count++] =
        (Symbol){.function = function,
                 .verbatim = verbatim == function ? NULL : verbatim,
                 .file = keep_text(file),
                 .line = line};
}

FrameSymbols symbol_source_find(SymbolSource *source, uint64_t return_address) {
    size_t index = id_map_add(&source->frame_index, return_address, source->frames.count);
    if (index < source->frames.count)
        return source->frames.items[index];
    activity_report("resolving symbols", ++sources.resolved_count);
    Resolution resolution = {.count = 0};
    /* A return address may already belong to the next line, or the next function. */
    FrameDetail detail = source->resolver ? resolver_find(source->resolver, return_address - 1,
                                                          add_symbol, &resolution)
                                          : FRAME_DETAIL_NONE;
    size_t count = resolution.count ? resolution.count : 1;
    Symbol *symbols = arena_take(&sources.arena, count * sizeof *symbols);
    for (size_t i = 0; i < count; i++) {
        symbols[i] = resolution.symbols[i];
        symbols[i].module = source->path;
        symbols[i].offset = return_address;
        symbols[i].is_inlined = i + 1 < count;
        symbols[i].is_wrapper = symbol_is_wrapper(&symbols[i]);
    }
    FrameSymbols frame = {.symbols = symbols, .count = count, .detail = detail};
    *LIST_PUSH(source->frames) = frame;
    return frame;
}
