#include "capture/reader.h"
#include "capture/chunks.h"
#include "os/atomic.h"

#include <stdlib.h>
#include <string.h>

enum {
    MAX_OBJECT_ATTEMPTS = 1000,
    RESIDENT_CHUNKS = 256,
    OBJECTS_AHEAD = 8,
};

/* What a chunk is used for. Each is a bit, so that a walk can ask for several. */
enum ChunkUse {
    USE_NOT_KNOWN = 0,
    USE_NONE = 1 << 0,
    USE_OBJECTS = 1 << 1, /* This includes kinds that we do not know. */
    USE_PINNED = 1 << 2,
    USE_OPEN = 1 << 3,
    USE_FULL = 1 << 4,
    USE_SUMMARY = 1 << 5,
};

typedef struct RecordChunk {
    size_t index;
    CaptureChunk head;
    char *copy; /* An open chunk's content is copied when it is listed, since it soon changes. */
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
    CaptureSource source;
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

static Text *assembly_of(Reader *reader, uint32_t writer) {
    for (size_t i = 0; i < reader->assembly_count; i++)
        if (reader->assemblies[i].writer == writer)
            return &reader->assemblies[i].bytes;
    /* Few writers are in the middle of a large record, so the others' entries are used again. */
    size_t idle = 0;
    while (idle < reader->assembly_count && reader->assemblies[idle].bytes.length)
        idle++;
    reader->assembly_count += idle == reader->assembly_count;
    Assembly *added = &reader->assemblies[idle];
    added->writer = writer;
    return &added->bytes;
}

/* How much of the chunk's content the file has. */
static size_t present_size(const Reader *reader, size_t index, size_t used) {
    size_t present = reader->file.size - index * CAPTURE_CHUNK_SIZE - sizeof(CaptureChunk);
    return used < present ? used : present;
}

/* Returns how far it has read. */
static size_t read_records(Reader *reader, const RecordChunk *listed, size_t from) {
    CaptureChunk head = listed->head;
    /* A pinned chunk may have been filled up since it was listed. */
    if (head.kind == CAPTURE_CHUNK_PINNED &&
        !chunk_read_head(&reader->source, listed->index, &head))
        return from;
    if (head.used > CAPTURE_CHUNK_ROOM) {
        reader->damage.bad_parts += from == 0;
        return CAPTURE_CHUNK_ROOM;
    }
    size_t end = present_size(reader, listed->index, head.used);
    if (end <= from)
        return from;
    if (!listed->copy && !chunk_read_content(&reader->source, listed->index, head.sequence, from,
                                             end, reader->copy)) {
        /* A running program has dropped it meanwhile, which the header says. */
        reader->damage.was_overtaken = true;
        reader->damage.bad_parts += reader->visitor->is_final;
        return end;
    }
    Bytes content = {.data = listed->copy ? listed->copy + from : reader->copy, .size = end - from};
    Text *parts = assembly_of(reader, head.writer);
    PackingRecord previous = {0};
    reader->damage.bad_parts +=
        chunk_split(content, head.kind == CAPTURE_CHUNK_PACKED ? &previous : NULL, parts,
                    reader->visitor->record, reader->visitor->context);
    reader->damage.out_of_memory |= parts->failed;
    return end;
}

static CaptureChunkNote note_of(const Reader *reader, const CaptureChunk *head) {
    if (chunk_is_history(head)) {
        bool has_kind = reader->version > 1 && head->history_kind < CAPTURE_HISTORY_KIND_COUNT;
        return (CaptureChunkNote){
            .use = chunk_is_open(head) ? USE_OPEN : USE_FULL,
            .history_kind = (uint8_t)(has_kind ? head->history_kind : CAPTURE_HISTORY_KIND_COUNT)};
    }
    return (CaptureChunkNote){.use = head->kind == CAPTURE_CHUNK_PINNED    ? USE_PINNED
                                     : head->kind == CAPTURE_CHUNK_SUMMARY ? USE_SUMMARY
                                     : head->kind == CAPTURE_CHUNK_UNUSED ||
                                             head->kind == CAPTURE_CHUNK_BLOCKS
                                         ? USE_NONE
                                         : USE_OBJECTS,
                              .history_kind = CAPTURE_HISTORY_KIND_COUNT};
}

/* While a program runs, an unused chunk may get any use, and the ring hands out full and summary
 * chunks again as either. The others keep their use. */
static CaptureChunkNote lasting_note(const Reader *reader, const CaptureChunk *head) {
    CaptureChunkNote note = note_of(reader, head);
    if (reader->visitor->is_final || head->kind == CAPTURE_CHUNK_OBJECTS ||
        head->kind == CAPTURE_CHUNK_BLOCKS)
        return note;
    if (!head->sequence)
        return (CaptureChunkNote){.use = USE_NOT_KNOWN};
    return note.use & (USE_FULL | USE_SUMMARY)
               ? (CaptureChunkNote){.use = USE_FULL | USE_SUMMARY,
                                    .history_kind = CAPTURE_HISTORY_KIND_COUNT}
               : note;
}

static bool has_use(const Reader *reader, CaptureChunkNote note, enum ChunkUse use) {
    return note.use & use && !(note.history_kind < CAPTURE_HISTORY_KIND_COUNT &&
                               reader->visitor->skipped_kinds >> note.history_kind & 1);
}

/* Calls `visit` for each chunk of that use whose head is in the file. */
static void walk_chunks(Reader *reader, enum ChunkUse use,
                        void (*visit)(Reader *reader, size_t index, const CaptureChunk *head)) {
    CaptureChunkNote *notes = reader->visitor->chunk_notes;
    size_t count = reader->file.size / CAPTURE_CHUNK_SIZE + 1;
    for (size_t index = 1; index < count; index++) {
        if (notes && notes[index].use && !has_use(reader, notes[index], use))
            continue;
        CaptureChunk head;
        if (!chunk_read_head(&reader->source, index, &head)) {
            /* Either the file ends here, or the system has failed to read it. */
            reader->damage.bad_parts +=
                index * CAPTURE_CHUNK_SIZE + sizeof head <= reader->file.size;
            return;
        }
        if (has_use(reader, note_of(reader, &head), use))
            visit(reader, index, &head);
        size_t span = chunk_span(&head);
        for (size_t i = index; notes && i < index + span && i < count; i++)
            notes[i] = lasting_note(reader, &head);
        index += span - 1;
    }
}

static void prefetch_blocks(const Reader *reader, const CaptureLiveObject *live) {
    uintptr_t file = (uintptr_t)reader->file.data;
    OS_PREFETCH(file + (uintptr_t)atomic_get32(&live->name) * CAPTURE_REF_UNIT);
    OS_PREFETCH(file + (uintptr_t)atomic_get32(&live->attributes) * CAPTURE_REF_UNIT);
}

static void visit_live_objects(Reader *reader, size_t index, const CaptureChunk *head) {
    if (head->kind != CAPTURE_CHUNK_OBJECTS) {
        reader->damage.bad_parts++;
        return;
    }
    const CaptureLiveObject *objects =
        (const void *)(reader->file.data + index * CAPTURE_CHUNK_SIZE + sizeof *head);
    size_t count = present_size(reader, index, CAPTURE_CHUNK_ROOM) / sizeof *objects;
    for (size_t i = 0; i < count; i++) {
        if (i + OBJECTS_AHEAD < count)
            prefetch_blocks(reader, &objects[i + OBJECTS_AHEAD]);
        read_live_object(reader, &objects[i]);
    }
    if (reader->visitor->is_mapped && ++reader->chunks_touched % RESIDENT_CHUNKS == 0)
        os_pages_release((void *)reader->file.data, reader->file.size);
}

/* Each destroyed object counts once: in the summary, or in a chunk that the summary lacks. */
static bool counts(const Reader *reader, const CaptureChunk *head) {
    if (head->kind == CAPTURE_CHUNK_SUMMARY)
        return head->generation == reader->generation;
    return !chunk_is_history(head) || !head->generation || head->generation > reader->generation;
}

static void list_chunk(Reader *reader, size_t index, const CaptureChunk *head) {
    if (head->sequence && counts(reader, head))
        reader->listed[reader->listed_count++] = (RecordChunk){.index = index, .head = *head};
}

static void list_open_chunk(Reader *reader, size_t index, const CaptureChunk *head) {
    if (!head->sequence)
        return;
    size_t size = head->used > CAPTURE_CHUNK_ROOM ? 0 : present_size(reader, index, head->used);
    char *copy = malloc(size + 1);
    reader->damage.out_of_memory |= !copy;
    /* If it has been emptied meanwhile, its records are in a full chunk, and those come next. */
    if (copy && chunk_read_content(&reader->source, index, head->sequence, 0, size, copy))
        reader->listed[reader->listed_count++] =
            (RecordChunk){.index = index, .head = *head, .copy = copy};
    else
        free(copy);
}

/* Of an open chunk and its full copy, the full one comes first. */
static int compare_record_chunks(const void *left, const void *right) {
    const RecordChunk *a = left;
    const RecordChunk *b = right;
    if (a->head.sequence == b->head.sequence)
        return (a->copy != NULL) - (b->copy != NULL);
    return (a->head.sequence > b->head.sequence) - (a->head.sequence < b->head.sequence);
}

/* Reads the records of the chunks of one use that come after `done`, and moves that on. */
static void read_chunks(Reader *reader, enum ChunkUse use, Position *done) {
    reader->listed_count = 0;
    if (use == USE_FULL)
        walk_chunks(reader, USE_OPEN, list_open_chunk);
    walk_chunks(reader, use, list_chunk);
    qsort(reader->listed, reader->listed_count, sizeof *reader->listed, compare_record_chunks);
    Position from = *done;
    size_t most = use == USE_FULL ? reader->visitor->most_chunks : 0;
    if (most && reader->listed_count > most) {
        from.sequence = reader->listed[reader->listed_count - most].head.sequence;
        reader->damage.has_skipped = true;
    }
    for (size_t i = 0; i < reader->listed_count; i++) {
        const RecordChunk *listed = &reader->listed[i];
        uint64_t sequence = listed->head.sequence;
        if (sequence >= from.sequence && (i == 0 || listed[-1].head.sequence != sequence))
            *done = (Position){.sequence = sequence,
                               .offset = read_records(reader, listed,
                                                      sequence == from.sequence ? from.offset : 0)};
        free(listed->copy);
    }
}

static void read_history(Reader *reader) {
    const CaptureHeader *header = (const CaptureHeader *)(const void *)reader->file.data;
    if (reader->file.size < CAPTURE_CHUNK_SIZE)
        return;
    reader->generation = reader->version > 1 ? atomic_get32(&header->summary_generation) : 0;
    if (reader->generation && !(reader->visitor->skipped_kinds & 1U << CAPTURE_HISTORY_OBJECTS))
        read_chunks(reader, USE_SUMMARY, &(Position){0});
    read_chunks(reader, USE_FULL, &(Position){0});
    /* A chunk that was open may have been copied to where the file has grown past our mapping. */
    if (reader->version > 1 && (atomic_get32(&header->summary_generation) != reader->generation ||
                                atomic_get64(&header->file_size) > reader->file.size))
        reader->damage.was_overtaken = true;
}

CaptureDamage capture_read(Bytes file, const CaptureVisitor *visitor) {
    /* Twice the file: while a program runs, a block may pass from one slot to another. */
    Reader reader = {.file = file,
                     .source = {.bytes = file, .file = visitor->file},
                     .visitor = visitor,
                     .block_budget = file.size * 2};
    reader.source.has_failed = &reader.damage.read_has_failed;
    size_t most = file.size / CAPTURE_CHUNK_SIZE + 1;
    reader.listed = calloc(2 * most, sizeof *reader.listed);
    const CaptureHeader *header = (const CaptureHeader *)(const void *)file.data;
    reader.version = file.size >= CAPTURE_CHUNK_SIZE ? header->version : 0;
    reader.copy = malloc(CAPTURE_CHUNK_ROOM);
    reader.assemblies = calloc(2 * most, sizeof *reader.assemblies);
    if (reader.listed && reader.copy && reader.assemblies) {
        Position pinned = {0};
        read_chunks(&reader, USE_PINNED, &pinned);
        if (visitor->live_object)
            walk_chunks(&reader, USE_OBJECTS, visit_live_objects);
        read_history(&reader);
        read_chunks(&reader, USE_PINNED, &pinned);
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
