#include "capture/tail.h"
#include "base/hash.h"

/* Chunks that a tool appends once the process has ended have sequences from here on. */
static const uint64_t appended_sequence = (uint64_t)1 << 62;

typedef struct Archived {
    size_t chunk;
    CaptureChunk head;
} Archived;

typedef struct Poll {
    CaptureTail *tail;
    CaptureSource *source;
    unsigned kinds;
    RecordVisitor visit;
    void *context;
    LIST_OF(Archived) found;
} Poll;

static void note_sequence(CaptureTail *tail, uint64_t sequence) {
    if (sequence > tail->latest_sequence && sequence < appended_sequence)
        tail->latest_sequence = sequence;
}

/* A chunk keeps its use for good. One for records has it once it has a sequence. */
static void sort_chunk(CaptureTail *tail, size_t index, const CaptureChunk *head) {
    note_sequence(tail, head->sequence);
    if (head->kind == CAPTURE_CHUNK_BLOCKS || head->sequence >= appended_sequence)
        return;
    if (head->kind == CAPTURE_CHUNK_OBJECTS)
        LIST_APPEND(tail->of_objects, index);
    else if (!head->sequence || head->kind == CAPTURE_CHUNK_UNUSED)
        LIST_APPEND(tail->unused, index);
    else if (head->kind == CAPTURE_CHUNK_PINNED)
        LIST_APPEND(tail->later_pinned, index);
    else if (chunk_is_history(head) && chunk_is_open(head))
        LIST_APPEND(tail->streams, (TailStream){.chunk = index});
    else
        LIST_APPEND(tail->archived, index);
}

static void find_new_chunks(CaptureTail *tail, const CaptureSource *source) {
    ChunkIndexes waiting = tail->unused;
    tail->unused = (ChunkIndexes){.failed = waiting.failed};
    size_t next = 1;
    for (size_t i = 0;; i++) {
        bool is_waiting = i < waiting.count;
        if (!is_waiting && next < tail->next_chunk)
            next = tail->next_chunk;
        size_t index = is_waiting ? waiting.items[i] : next;
        CaptureChunk head;
        if (index < next)
            continue;
        if (!chunk_read_head(source, index, &head))
            break;
        sort_chunk(tail, index, &head);
        next = index + chunk_span(&head);
    }
    tail->next_chunk = next > tail->next_chunk ? next : tail->next_chunk;
    LIST_FREE(waiting);
}

/* Reads on in a chunk of the stream, which is the one that it was in or a later one. */
static void read_on(const Poll *poll, TailStream *stream, size_t chunk, const CaptureChunk *head) {
    char content[CAPTURE_CHUNK_ROOM];
    size_t from = head->sequence == stream->sequence ? stream->offset : 0;
    if (head->used <= from ||
        !chunk_read_content(poll->source, chunk, head->sequence, from, head->used, content))
        return;
    if (!from)
        stream->previous = (PackingRecord){0};
    stream->sequence = head->sequence;
    stream->offset = head->used;
    chunk_split((Bytes){.data = content, .size = head->used - from},
                head->kind == CAPTURE_CHUNK_PACKED ? &stream->previous : NULL, &stream->parts,
                poll->visit, poll->context);
}

/* Pinned chunks are taken in the order that they lie in, and each is full before the next. */
static void read_pinned(const Poll *poll, bool is_first) {
    CaptureTail *tail = poll->tail;
    TailStream *stream = &tail->pinned;
    size_t count = tail->later_pinned.count;
    for (size_t i = is_first ? count : 0; i <= count; i++) {
        stream->chunk = i ? tail->later_pinned.items[i - 1] : stream->chunk;
        if (stream->chunk && chunk_read_head(poll->source, stream->chunk, &stream->head))
            read_on(poll, stream, stream->chunk, &stream->head);
    }
    tail->later_pinned.count = 0;
}

static bool is_wanted(const Poll *poll, const CaptureChunk *head) {
    return head->sequence && chunk_is_history(head) &&
           head->history_kind < CAPTURE_HISTORY_KIND_COUNT && poll->kinds >> head->history_kind & 1;
}

static int compare_archived(const void *left, const void *right) {
    const CaptureChunk *a = &((const Archived *)left)->head;
    const CaptureChunk *b = &((const Archived *)right)->head;
    return (a->sequence > b->sequence) - (a->sequence < b->sequence);
}

static void find_archived(Poll *poll, uint64_t least_sequence) {
    /* A copy that was made before its open chunk was looked at may be in a chunk that was not,
     * even one by which the file has grown since. */
    uint64_t size;
    if (poll->source->file && os_file_size(poll->source->file, &size) && size == (size_t)size)
        poll->source->bytes.size = (size_t)size;
    find_new_chunks(poll->tail, poll->source);
    for (size_t i = 0; i < poll->tail->archived.count; i++) {
        Archived next = {.chunk = poll->tail->archived.items[i]};
        if (chunk_read_head(poll->source, next.chunk, &next.head) && is_wanted(poll, &next.head) &&
            next.head.sequence >= least_sequence)
            LIST_APPEND(poll->found, next);
    }
    LIST_SORT(poll->found, compare_archived);
}

static void read_history(Poll *poll, bool is_first) {
    CaptureTail *tail = poll->tail;
    uint64_t least_sequence = UINT64_MAX;
    for (size_t i = 0; i < tail->streams.count; i++) {
        TailStream *stream = &tail->streams.items[i];
        if (!chunk_read_head(poll->source, stream->chunk, &stream->head))
            stream->head = (CaptureChunk){0};
        note_sequence(tail, stream->head.sequence);
        stream->sequence = is_first ? stream->head.sequence : stream->sequence;
        if (is_wanted(poll, &stream->head) && stream->head.sequence != stream->sequence &&
            stream->sequence < least_sequence)
            least_sequence = stream->sequence;
    }
    if (least_sequence != UINT64_MAX)
        find_archived(poll, least_sequence);
    for (size_t i = 0; i < tail->streams.count; i++) {
        TailStream *stream = &tail->streams.items[i];
        if (!is_wanted(poll, &stream->head))
            continue;
        /* Copies that are later than the head are left, since one between may have been missed. */
        for (size_t at = 0; at < poll->found.count; at++) {
            Archived *full = &poll->found.items[at];
            if (!full->chunk || full->head.writer != stream->head.writer ||
                full->head.sequence < stream->sequence ||
                full->head.sequence >= stream->head.sequence)
                continue;
            read_on(poll, stream, full->chunk, &full->head);
            /* In a damaged file, many streams may claim it. */
            full->chunk = 0;
        }
        read_on(poll, stream, stream->chunk, &stream->head);
    }
}

static uint64_t room_left(const CaptureChunk *head) {
    return head->sequence && head->used < CAPTURE_CHUNK_ROOM ? CAPTURE_CHUNK_ROOM - head->used : 0;
}

static bool ignore_record(void *context, CaptureRecordKind kind, Bytes content) {
    (void)context, (void)kind, (void)content;
    return true;
}

bool capture_tail_read(CaptureTail *tail, const CaptureSource *source, unsigned kinds,
                       RecordVisitor visit, void *context) {
    bool is_first = !tail->next_chunk;
    /* A packed record is known only from those before it, so even the first call unpacks them. */
    CaptureSource grown = *source;
    Poll poll = {.tail = tail,
                 .source = &grown,
                 .kinds = kinds,
                 .visit = is_first ? ignore_record : visit,
                 .context = context};
    find_new_chunks(tail, source);
    read_history(&poll, is_first);
    read_pinned(&poll, is_first);
    uint64_t room = room_left(&tail->pinned.head);
    for (size_t i = 0; i < tail->streams.count; i++)
        room += room_left(&tail->streams.items[i].head);
    uint64_t taken = tail->latest_sequence * CAPTURE_CHUNK_ROOM;
    tail->written = taken > room ? taken - room : 0;
    bool has_failed = poll.found.failed || tail->unused.failed || tail->of_objects.failed ||
                      tail->archived.failed || tail->later_pinned.failed || tail->streams.failed;
    LIST_FREE(poll.found);
    return !has_failed;
}

LiveObjects capture_tail_count_objects(const CaptureTail *tail, const CaptureSource *source) {
    LiveObjects live = {0};
    CaptureLiveObject objects[CAPTURE_OBJECTS_PER_CHUNK];
    for (size_t at = 0; at < tail->of_objects.count; at++) {
        if (!chunk_read_content(source, tail->of_objects.items[at], 0, 0, sizeof objects, objects))
            continue;
        for (size_t i = 0; i < CAPTURE_OBJECTS_PER_CHUNK; i++) {
            const CaptureObject *object = &objects[i].object;
            if (!object->id)
                continue;
            live.count += !(object->flags & CAPTURE_OBJECT_LEAKED);
            live.stamp +=
                hash_word(object->id << 32 ^ (uint64_t)object->flags << 16 ^ objects[i].revision);
        }
    }
    return live;
}

void capture_tail_free(CaptureTail *tail) {
    for (size_t i = 0; i < tail->streams.count; i++)
        text_free(&tail->streams.items[i].parts);
    text_free(&tail->pinned.parts);
    LIST_FREE(tail->unused);
    LIST_FREE(tail->of_objects);
    LIST_FREE(tail->archived);
    LIST_FREE(tail->later_pinned);
    LIST_FREE(tail->streams);
    *tail = (CaptureTail){0};
}
