#include "capture/reader.h"
#include "base/hash.h"
#include "capture/packing.h"
#include "os/atomic.h"
#include "os/file.h"
#include "os/text.h"

#include <stdlib.h>
#include <string.h>

enum {
    MAX_OBJECT_ATTEMPTS = 1000,
    RESIDENT_CHUNKS = 256,
    OBJECTS_AHEAD = 8,
    FIRST_HISTORY_NOTE = 128,
    CHUNK_ROOM = CAPTURE_CHUNK_SIZE - sizeof(CaptureChunk)
};

typedef struct RecordChunk {
    const CaptureChunk *chunk;
    uint64_t sequence;
    CaptureChunk *copy; /* An open chunk is copied when it is listed, since it soon changes. */
} RecordChunk;

typedef struct Position {
    uint64_t sequence;
    size_t offset;
} Position;

/* The parts of one writer's large record, so far. */
typedef struct Assembly {
    uint32_t writer;
    Text bytes;
} Assembly;

typedef struct Reader {
    Bytes file;
    const CaptureVisitor *visitor;
    CaptureDamage damage;
    uint32_t version;
    uint32_t generation; /* of the summary */
    Text blocks;
    /* Blocks belong to one slot each, so links that loop or are shared run out of this. */
    size_t block_budget;
    RecordChunk *listed;
    size_t listed_count;
    char *copy; /* of one chunk, which its writer cannot change under us */
    Assembly *assemblies;
    size_t assembly_count;
    size_t chunks_touched;
    /* Each look at a chunk takes a page fault. So once the process has ended, the first walk notes
     * each chunk's kind here, and later walks pass over those that they have no use for. The
     * first entry, which is the header's, says whether that has been done. */
    CaptureChunkNote *notes;
    uint64_t least_sequence; /* Earlier chunks of history are passed over. */
    uint64_t stamp;
} Reader;

/* Version 1 has one ring for all kinds of history, and no summary. */
static void upgrade_header(CaptureHeader *header) {
    const size_t old_size = offsetof(CaptureHeader, horizons);
    memset((char *)header + old_size, 0, sizeof *header - old_size);
    for (CaptureHistoryKind kind = 0; kind < CAPTURE_HISTORY_KIND_COUNT; kind++)
        header->horizons[kind].ticks = header->horizon_ticks;
}

CaptureVerdict capture_read_header(Bytes file, CaptureHeader *header) {
    *header = (CaptureHeader){0};
    size_t size = file.size < sizeof *header ? file.size : sizeof *header;
    if (size)
        memcpy(header, file.data, size);
    size_t magic_size = size < sizeof header->magic ? size : sizeof header->magic;
    if (memcmp(header->magic, CAPTURE_MAGIC, magic_size) != 0)
        return CAPTURE_FOREIGN;
    if (header->version > CAPTURE_VERSION)
        return CAPTURE_NEWER;
    if (size < (header->version > 1 ? sizeof *header : offsetof(CaptureHeader, horizons)))
        return CAPTURE_HEADLESS;
    if (header->version == 0)
        return CAPTURE_FOREIGN;
    if (header->version == 1)
        upgrade_header(header);
    header->latest_index &= 1;
    header->program[sizeof header->program - 1] = '\0';
    header->command_line[sizeof header->command_line - 1] = '\0';
    if (header->heap_count > CAPTURE_MAX_HEAPS)
        header->heap_count = CAPTURE_MAX_HEAPS;
    for (uint32_t i = 0; i < CAPTURE_MAX_HEAPS; i++)
        header->heaps[i].adapter[sizeof header->heaps[i].adapter - 1] = '\0';
    return CAPTURE_READABLE;
}

/* Appends the block to reader->blocks and returns its link. */
static CaptureRef copy_block(Reader *reader, CaptureRef ref, CaptureDamage *damage) {
    uint64_t offset = (uint64_t)ref * CAPTURE_REF_UNIT;
    CaptureBlock block = {0};
    if (offset + sizeof block <= reader->file.size)
        memcpy(&block, reader->file.data + offset, sizeof block);
    size_t size = capture_block_size(capture_block_length(&block));
    if (offset + size > reader->file.size) {
        damage->outside_refs++;
        return 0;
    }
    if (reader->blocks.length + size > reader->block_budget || !capture_block_kind(&block)) {
        damage->bad_parts++;
        return 0;
    }
    text_append(&reader->blocks, &block, sizeof block);
    text_append(&reader->blocks, reader->file.data + offset + sizeof block, size - sizeof block);
    return reader->blocks.failed ? 0 : block.aux;
}

static bool is_unchanged(const CaptureLiveObject *live, uint64_t id, uint16_t revision) {
    atomic_order();
    return atomic_get64(&live->object.id) == id && atomic_get16(&live->revision) == revision;
}

static void read_live_object(Reader *reader, const CaptureLiveObject *live) {
    for (unsigned attempt = 0; attempt < MAX_OBJECT_ATTEMPTS; attempt++) {
        uint64_t id = atomic_get64(&live->object.id);
        if (!id)
            return;
        uint16_t revision = atomic_get16(&live->revision);
        CaptureObject object = live->object;
        CaptureDamage damage = {0};
        text_clear(&reader->blocks);
        CaptureRef ref = atomic_get32(&live->name);
        if (ref)
            copy_block(reader, ref, &damage);
        for (ref = atomic_get32(&live->attributes); ref && is_unchanged(live, id, revision);)
            ref = copy_block(reader, ref, &damage);
        if (!is_unchanged(live, id, revision))
            continue;
        reader->block_budget -= reader->blocks.length;
        reader->damage.out_of_memory |= reader->blocks.failed;
        reader->damage.outside_refs += damage.outside_refs;
        Bytes blocks = {reader->blocks.bytes, reader->blocks.length};
        if (!reader->visitor->live_object(reader->visitor->context, &object, blocks) ||
            damage.bad_parts)
            reader->damage.bad_parts++;
        return;
    }
    reader->damage.bad_parts++;
}

static void visit_record(Reader *reader, uint32_t kind, Bytes content) {
    if (!reader->visitor->record(reader->visitor->context, (CaptureRecordKind)kind, content))
        reader->damage.bad_parts++;
}

static Text *assembly_of(Reader *reader, uint32_t writer) {
    for (size_t i = 0; i < reader->assembly_count; i++)
        if (reader->assemblies[i].writer == writer)
            return &reader->assemblies[i].bytes;
    Assembly *added = &reader->assemblies[reader->assembly_count++];
    added->writer = writer;
    return &added->bytes;
}

/* Parts whose first ones were dropped, or whose last ones never came, are no damage. */
static void read_part(Reader *reader, uint32_t writer, Bytes content) {
    CapturePart part;
    if (!bytes_take(&content, &part, sizeof part)) {
        reader->damage.bad_parts++;
        return;
    }
    Text *whole = assembly_of(reader, writer);
    if (part.offset != whole->length)
        text_clear(whole);
    if (part.offset != whole->length)
        return;
    text_append(whole, content.data, content.size);
    reader->damage.out_of_memory |= whole->failed;
    if (whole->length < part.total)
        return;
    Bytes bytes = {whole->bytes, whole->length};
    CaptureRecord record;
    if (bytes_take(&bytes, &record, sizeof record) && record.size == whole->length)
        visit_record(reader, record.kind, bytes);
    else
        reader->damage.bad_parts++;
    text_clear(whole);
}

static void split_records(Reader *reader, uint32_t writer, bool is_packed, Bytes rest) {
    PackingRecord previous = {0};
    for (Bytes content; packing_read(&rest, is_packed ? &previous : NULL, &content);) {
        CaptureRecord record = {0};
        bytes_take(&content, &record, sizeof record);
        if (record.kind == CAPTURE_RECORD_PART)
            read_part(reader, writer, content);
        else
            visit_record(reader, record.kind, content);
    }
    reader->damage.bad_parts += rest.size > 0;
}

static void note_chunk_touched(Reader *reader) {
    if (reader->visitor->is_mapped && ++reader->chunks_touched % RESIDENT_CHUNKS == 0)
        os_pages_release((void *)reader->file.data, reader->file.size);
}

/* Returns how far it has read. */
static size_t read_records(Reader *reader, const RecordChunk *listed, size_t from) {
    const CaptureChunk *chunk = listed->copy ? listed->copy : listed->chunk;
    note_chunk_touched(reader);
    size_t used = atomic_get32(&chunk->used);
    uint32_t writer = chunk->writer;
    bool is_packed = chunk->kind == CAPTURE_CHUNK_PACKED;
    if (used > CHUNK_ROOM) {
        reader->damage.bad_parts += from == 0;
        return CHUNK_ROOM;
    }
    size_t present =
        (size_t)(reader->file.data + reader->file.size - (const char *)(listed->chunk + 1));
    size_t end = used < present ? used : present;
    if (atomic_get64(&chunk->sequence) != listed->sequence)
        reader->damage.was_overtaken = true;
    if (end <= from)
        return from;
    memcpy(reader->copy, (const char *)(chunk + 1) + from, end - from);
    atomic_order();
    /* Otherwise it was dropped meanwhile, which the header says. */
    if (atomic_get64(&chunk->sequence) == listed->sequence)
        split_records(reader, writer, is_packed, (Bytes){reader->copy, end - from});
    else
        reader->damage.was_overtaken = true;
    return end;
}

/* Its kind, and for history its kind of history. The walk for objects also counts unknown kinds. */
static uint8_t kind_to_note(const Reader *reader, const CaptureChunk *chunk) {
    uint32_t kind = atomic_get32(&chunk->kind);
    if (kind != CAPTURE_CHUNK_HISTORY && kind != CAPTURE_CHUNK_PACKED)
        return (uint8_t)(kind > CAPTURE_CHUNK_SUMMARY ? CAPTURE_CHUNK_OBJECTS : kind);
    uint32_t history_kind = chunk->history_kind;
    return (uint8_t)(reader->version > 1 && history_kind < CAPTURE_HISTORY_KIND_COUNT
                         ? FIRST_HISTORY_NOTE + history_kind
                         : CAPTURE_CHUNK_HISTORY);
}

/* The kind of walk that has a use for a chunk with that note. */
static CaptureChunkKind walk_kind(const Reader *reader, uint8_t note) {
    if (note < FIRST_HISTORY_NOTE)
        return (CaptureChunkKind)note;
    bool is_skipped = reader->visitor->skipped_kinds & 1U << (note - FIRST_HISTORY_NOTE);
    return is_skipped ? CAPTURE_CHUNK_UNUSED : CAPTURE_CHUNK_HISTORY;
}

static bool has_notes(const Reader *reader) {
    return reader->notes && reader->notes[0].kind;
}

static bool can_pass_over(const Reader *reader, size_t index, CaptureChunkKind wanted) {
    return has_notes(reader) && (walk_kind(reader, reader->notes[index].kind) != wanted ||
                                 (wanted == CAPTURE_CHUNK_HISTORY &&
                                  reader->notes[index].sequence < reader->least_sequence));
}

/* Calls `visit` for each chunk whose header is in the file. */
static void walk_chunks(Reader *reader, void (*visit)(Reader *, const CaptureChunk *, void *),
                        CaptureChunkKind wanted) {
    uint64_t offset = CAPTURE_CHUNK_SIZE;
    while (offset + sizeof(CaptureChunk) <= reader->file.size) {
        if (can_pass_over(reader, (size_t)(offset / CAPTURE_CHUNK_SIZE), wanted)) {
            offset += CAPTURE_CHUNK_SIZE;
            continue;
        }
        const CaptureChunk *chunk =
            (const CaptureChunk *)(const void *)(reader->file.data + offset);
        uint32_t kind = atomic_get32(&chunk->kind);
        uint64_t span = kind == CAPTURE_CHUNK_BLOCKS ? chunk->span : 1;
        const uint64_t largest_span = 4 * CAPTURE_MAX_TAG / CAPTURE_CHUNK_SIZE;
        if (reader->notes)
            reader->notes[offset / CAPTURE_CHUNK_SIZE] = (CaptureChunkNote){
                .sequence = chunk->sequence, .kind = kind_to_note(reader, chunk)};
        visit(reader, chunk, &wanted);
        note_chunk_touched(reader);
        offset += (span >= 1 && span <= largest_span ? span : 1) * CAPTURE_CHUNK_SIZE;
    }
    if (reader->notes)
        reader->notes[0].kind = true;
}

static void prefetch_blocks(const Reader *reader, const CaptureLiveObject *live) {
    uintptr_t file = (uintptr_t)reader->file.data;
    OS_PREFETCH(file + (uintptr_t)atomic_get32(&live->name) * CAPTURE_REF_UNIT);
    OS_PREFETCH(file + (uintptr_t)atomic_get32(&live->attributes) * CAPTURE_REF_UNIT);
}

static void visit_live_objects(Reader *reader, const CaptureChunk *chunk, void *context) {
    (void)context;
    reader->damage.bad_parts += chunk->kind > CAPTURE_CHUNK_SUMMARY;
    if (chunk->kind != CAPTURE_CHUNK_OBJECTS)
        return;
    const CaptureLiveObject *objects = (const CaptureLiveObject *)(chunk + 1);
    size_t present = (size_t)(reader->file.data + reader->file.size - (const char *)objects);
    size_t count = present / sizeof *objects < CAPTURE_OBJECTS_PER_CHUNK
                       ? present / sizeof *objects
                       : CAPTURE_OBJECTS_PER_CHUNK;
    for (size_t i = 0; i < count; i++) {
        if (i + OBJECTS_AHEAD < count)
            prefetch_blocks(reader, &objects[i + OBJECTS_AHEAD]);
        read_live_object(reader, &objects[i]);
    }
}

/* Each destroyed object counts once: in the summary, or in a chunk that the summary lacks. */
static bool is_wanted(const Reader *reader, const CaptureChunk *chunk, CaptureChunkKind wanted) {
    uint32_t kind = atomic_get32(&chunk->kind);
    uint32_t generation = atomic_get32(&chunk->generation);
    if (wanted != CAPTURE_CHUNK_HISTORY)
        return kind == wanted &&
               (wanted != CAPTURE_CHUNK_SUMMARY || generation == reader->generation);
    return walk_kind(reader, kind_to_note(reader, chunk)) == CAPTURE_CHUNK_HISTORY &&
           (!generation || generation > reader->generation);
}

static bool is_open(const CaptureChunk *chunk) {
    return atomic_get32(&chunk->generation) == CAPTURE_GENERATION_OPEN;
}

static void list_open_chunk(Reader *reader, const CaptureChunk *chunk, void *context) {
    uint64_t sequence = atomic_get64(&chunk->sequence);
    if (!sequence || !is_open(chunk) ||
        !is_wanted(reader, chunk, *(const CaptureChunkKind *)context))
        return;
    uint32_t used = atomic_get32(&chunk->used);
    size_t present = (size_t)(reader->file.data + reader->file.size - (const char *)(chunk + 1));
    size_t size = used > CHUNK_ROOM ? 0 : used < present ? used : present;
    CaptureChunk *copy = malloc(sizeof *copy + size);
    reader->damage.out_of_memory |= !copy;
    if (!copy)
        return;
    *copy = (CaptureChunk){
        .kind = chunk->kind, .sequence = sequence, .used = used, .writer = chunk->writer};
    memcpy(copy + 1, chunk + 1, size);
    atomic_order();
    /* If it has been emptied meanwhile, its records are in a full chunk, and those come next. */
    if (atomic_get64(&chunk->sequence) == sequence)
        reader->listed[reader->listed_count++] =
            (RecordChunk){.chunk = chunk, .sequence = sequence, .copy = copy};
    else
        free(copy);
}

static void list_full_chunk(Reader *reader, const CaptureChunk *chunk, void *context) {
    uint64_t sequence = atomic_get64(&chunk->sequence);
    if (sequence && !is_open(chunk) && is_wanted(reader, chunk, *(const CaptureChunkKind *)context))
        reader->listed[reader->listed_count++] =
            (RecordChunk){.chunk = chunk, .sequence = sequence};
}

/* Of an open chunk and its full copy, the full one comes first. */
static int compare_record_chunks(const void *left, const void *right) {
    const RecordChunk *a = left;
    const RecordChunk *b = right;
    if (a->sequence == b->sequence)
        return (a->copy != NULL) - (b->copy != NULL);
    return (a->sequence > b->sequence) - (a->sequence < b->sequence);
}

/* Reads the records of one kind of chunk that come after `done`, and moves that on. */
static void read_chunks(Reader *reader, CaptureChunkKind kind, Position *done) {
    reader->listed_count = 0;
    if (kind == CAPTURE_CHUNK_HISTORY)
        walk_chunks(reader, list_open_chunk, kind);
    walk_chunks(reader, list_full_chunk, kind);
    qsort(reader->listed, reader->listed_count, sizeof *reader->listed, compare_record_chunks);
    const Position from = *done;
    for (size_t i = 0; i < reader->listed_count; i++) {
        const RecordChunk *listed = &reader->listed[i];
        if (listed->sequence >= from.sequence &&
            (i == 0 || listed[-1].sequence != listed->sequence))
            *done = (Position){
                listed->sequence,
                read_records(reader, listed, listed->sequence == from.sequence ? from.offset : 0)};
        free(listed->copy);
    }
}

static void choose_latest_chunks(Reader *reader, size_t most) {
    size_t count = 0;
    for (size_t i = 1; i <= reader->file.size / CAPTURE_CHUNK_SIZE; i++)
        if (!can_pass_over(reader, i, CAPTURE_CHUNK_HISTORY))
            reader->listed[count++] = (RecordChunk){.sequence = reader->notes[i].sequence};
    if (count <= most)
        return;
    qsort(reader->listed, count, sizeof *reader->listed, compare_record_chunks);
    reader->least_sequence = reader->listed[count - most].sequence;
    reader->damage.has_skipped = true;
}

static void read_history(Reader *reader) {
    const CaptureHeader *header = (const CaptureHeader *)(const void *)reader->file.data;
    if (reader->file.size < CAPTURE_CHUNK_SIZE)
        return;
    reader->generation = reader->version > 1 ? atomic_get32(&header->summary_generation) : 0;
    if (reader->generation && !(reader->visitor->skipped_kinds & 1U << CAPTURE_HISTORY_OBJECTS))
        read_chunks(reader, CAPTURE_CHUNK_SUMMARY, &(Position){0});
    if (reader->visitor->most_chunks && has_notes(reader))
        choose_latest_chunks(reader, reader->visitor->most_chunks);
    read_chunks(reader, CAPTURE_CHUNK_HISTORY, &(Position){0});
    /* A chunk that was open may have been copied to where the file has grown past our mapping. */
    if (reader->version > 1 && (atomic_get32(&header->summary_generation) != reader->generation ||
                                atomic_get64(&header->file_size) > reader->file.size))
        reader->damage.was_overtaken = true;
}

CaptureDamage capture_read(Bytes file, const CaptureVisitor *visitor) {
    /* Twice the file: while a program runs, a block may pass from one slot to another. */
    Reader reader = {.file = file, .visitor = visitor, .block_budget = file.size * 2};
    size_t most = file.size / CAPTURE_CHUNK_SIZE + 1;
    reader.listed = calloc(2 * most, sizeof *reader.listed);
    const CaptureHeader *header = (const CaptureHeader *)(const void *)file.data;
    reader.version = file.size >= CAPTURE_CHUNK_SIZE ? header->version : 0;
    reader.notes = visitor->chunk_notes;
    reader.copy = malloc(CHUNK_ROOM);
    reader.assemblies = calloc(2 * most, sizeof *reader.assemblies);
    if (reader.listed && reader.copy && reader.assemblies) {
        Position pinned = {0};
        read_chunks(&reader, CAPTURE_CHUNK_PINNED, &pinned);
        if (visitor->live_object)
            walk_chunks(&reader, visit_live_objects, CAPTURE_CHUNK_OBJECTS);
        read_history(&reader);
        read_chunks(&reader, CAPTURE_CHUNK_PINNED, &pinned);
        for (size_t i = 0; i < reader.assembly_count; i++)
            text_free(&reader.assemblies[i].bytes);
    } else {
        reader.damage.out_of_memory = true;
    }
    text_free(&reader.blocks);
    free(reader.assemblies);
    free(reader.copy);
    free(reader.listed);
    return reader.damage;
}

static void stamp_chunk(Reader *reader, const CaptureChunk *chunk, void *context) {
    (void)context;
    size_t present = (size_t)(reader->file.data + reader->file.size - (const char *)chunk);
    bool has_objects = chunk->kind == CAPTURE_CHUNK_OBJECTS && present >= CAPTURE_CHUNK_SIZE;
    reader->stamp = hash_word(reader->stamp ^
                              hash_bytes(chunk, has_objects ? CAPTURE_CHUNK_SIZE : sizeof *chunk));
}

uint64_t capture_stamp(Bytes file) {
    Reader reader = {.file = file, .visitor = &(CaptureVisitor){0}};
    walk_chunks(&reader, stamp_chunk, CAPTURE_CHUNK_OBJECTS);
    return reader.stamp;
}
