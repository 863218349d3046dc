#include "model/symbols/stored_symbols.h"
#include "base/hash.h"
#include "capture/symbol_records.h"
#include "model/symbols/wrappers.h"

_Static_assert((int)RESOLVER_MAX_INLINING <= (int)CAPTURE_MAX_INLINING,
               "every frame can be stored");

typedef struct StoredFrame {
    CaptureFrameSymbols facts;
    const CaptureSymbol *symbols;
} StoredFrame;

/* False if the id has a text already. */
static bool add_text(StoredSymbols *stored, uint64_t id, const char *text) {
    if (id_map_add(&stored->text_index, id, stored->texts.count) != stored->texts.count)
        return false;
    *LIST_PUSH(stored->texts) = text;
    return true;
}

bool stored_symbols_load_text(StoredSymbols *stored, Bytes content) {
    CaptureSymbolText text;
    Block block;
    if (!bytes_take(&content, &text, sizeof text) || !text.id ||
        !bytes_take_block(&content, &block) || block.kind != CAPTURE_BLOCK_NAME ||
        block.content.size > CAPTURE_MAX_SYMBOL_TEXT)
        return false;
    add_text(stored, text.id, arena_copy(&stored->arena, block.content.data, block.content.size));
    return true;
}

bool stored_symbols_load_frame(StoredSymbols *stored, Bytes content) {
    CaptureFrameSymbols facts;
    if (!bytes_take(&content, &facts, sizeof facts) || facts.detail > FRAME_DETAIL_WHOLE ||
        facts.count == 0 || facts.count > CAPTURE_MAX_INLINING ||
        facts.count > content.size / sizeof(CaptureSymbol))
        return false;
    uint64_t key = frame_key((CaptureFrame){.address = facts.address, .module = facts.module});
    size_t index = id_map_add(&stored->frame_index, key, stored->frames.count);
    StoredFrame *frame =
        index == stored->frames.count ? LIST_PUSH(stored->frames) : &stored->frames.items[index];
    if (!frame->symbols || facts.detail > frame->facts.detail) {
        const void *symbols =
            arena_copy(&stored->arena, content.data, facts.count * sizeof(CaptureSymbol));
        *frame = (StoredFrame){.facts = facts, .symbols = symbols};
    }
    return true;
}

void stored_symbols_free(StoredSymbols *stored) {
    free(stored->texts.items);
    free(stored->frames.items);
    id_map_free(&stored->text_index);
    id_map_free(&stored->frame_index);
    arena_free(&stored->arena);
}

static const StoredFrame *find_frame(const StoredSymbols *stored, CaptureFrame frame) {
    size_t index = id_map_find(&stored->frame_index, frame_key(frame));
    return index == NOT_FOUND ? NULL : &stored->frames.items[index];
}

static const char *find_text(const StoredSymbols *stored, uint64_t id) {
    size_t index = id ? id_map_find(&stored->text_index, id) : NOT_FOUND;
    return index == NOT_FOUND ? NULL : stored->texts.items[index];
}

bool stored_symbols_find(StoredSymbols *stored, CaptureFrame frame, const char *module,
                         FrameSymbols *found) {
    const StoredFrame *own = find_frame(stored, frame);
    if (!own)
        return false;
    size_t count = own->facts.count;
    Symbol *symbols = arena_take(&stored->arena, count * sizeof *symbols);
    for (size_t i = 0; i < count; i++) {
        symbols[i] = (Symbol){.function = find_text(stored, own->symbols[i].function),
                              .verbatim = find_text(stored, own->symbols[i].verbatim),
                              .file = find_text(stored, own->symbols[i].file),
                              .line = own->symbols[i].line,
                              .module = module,
                              .offset = frame.address,
                              .is_inlined = i + 1 < count};
        symbols[i].is_wrapper = symbol_is_wrapper(&symbols[i]);
    }
    *found = (FrameSymbols){
        .symbols = symbols, .count = count, .detail = (FrameDetail)own->facts.detail};
    return true;
}

static void begin_record(Text *records, CaptureRecordKind kind, size_t size) {
    CaptureRecord record = {.size = (uint32_t)(sizeof record + size), .kind = kind};
    text_append(records, &record, sizeof record);
}

static uint64_t write_text(StoredSymbols *stored, const char *text, Text *records) {
    static const char padding[8];
    if (!text)
        return 0;
    size_t length = strlen(text);
    CaptureSymbolText facts = {.id = hash_bytes(text, length) | 1};
    if (add_text(stored, facts.id, text)) {
        CaptureBlock block = capture_block(CAPTURE_BLOCK_NAME, length, 0);
        begin_record(records, CAPTURE_RECORD_SYMBOL_TEXT,
                     sizeof facts + capture_block_size(length));
        text_append(records, &facts, sizeof facts);
        text_append(records, &block, sizeof block);
        text_append(records, text, length);
        text_append(records, padding, capture_padded(length) - length);
    }
    return facts.id;
}

/* Texts come first, so that a frame is whole wherever the writing is cut short. */
bool stored_symbols_write(StoredSymbols *stored, CaptureFrame frame, FrameSymbols symbols,
                          Text *records) {
    const StoredFrame *known = find_frame(stored, frame);
    if (known && known->facts.detail >= symbols.detail)
        return false;
    CaptureSymbol list[CAPTURE_MAX_INLINING];
    for (size_t i = 0; i < symbols.count; i++) {
        const Symbol *symbol = &symbols.symbols[i];
        list[i] = (CaptureSymbol){.line = symbol->line};
        list[i].function = write_text(stored, symbol->function, records);
        list[i].verbatim = write_text(stored, symbol->verbatim, records);
        list[i].file = write_text(stored, symbol->file, records);
    }
    CaptureFrameSymbols facts = {.address = frame.address,
                                 .module = frame.module,
                                 .detail = (uint16_t)symbols.detail,
                                 .count = (uint16_t)symbols.count};
    begin_record(records, CAPTURE_RECORD_FRAME_SYMBOLS,
                 sizeof facts + symbols.count * sizeof *list);
    text_append(records, &facts, sizeof facts);
    text_append(records, list, symbols.count * sizeof *list);
    return true;
}
