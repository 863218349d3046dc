#include "capture/appendix.h"
#include "capture/reader.h"
#include "os/atomic.h"
#include "os/guarded_mapping.h"

typedef struct Appendix {
    OsFile file;
    char *mapping;
    uint64_t size;
    bool may_grow;
} Appendix;

/* Later than every chunk of the process's own, and distinct with no agreement between tools. */
static const uint64_t first_sequence = (uint64_t)1 << 62;

static CaptureChunk *chunk_at(const Appendix *appendix, uint64_t offset) {
    return (CaptureChunk *)(void *)(appendix->mapping + offset);
}

/* A file has room at its end, since it grows ahead of its process. */
static uint64_t find_unused_end(const Appendix *appendix) {
    uint64_t end = CAPTURE_CHUNK_SIZE;
    for (uint64_t at = end; at + sizeof(CaptureChunk) <= appendix->size;) {
        const CaptureChunk *chunk = chunk_at(appendix, at);
        at += (uint64_t)(chunk->span ? chunk->span : 1) * CAPTURE_CHUNK_SIZE;
        if (chunk->kind || chunk->span)
            end = at;
    }
    return end;
}

/* Takes as many whole records off the front as a chunk holds. */
static Bytes take_chunkful(Bytes *records) {
    Bytes taken = {.data = records->data};
    for (CaptureRecord record; taken.size < records->size; taken.size += record.size) {
        memcpy(&record, taken.data + taken.size, sizeof record);
        if (taken.size + record.size > CAPTURE_CHUNK_SIZE - sizeof(CaptureChunk))
            break;
    }
    *records = (Bytes){.data = records->data + taken.size, .size = records->size - taken.size};
    return taken;
}

static bool map_to(Appendix *appendix, uint64_t size) {
    if (appendix->mapping)
        os_guarded_unmap(appendix->mapping, (size_t)appendix->size);
    appendix->mapping = os_guarded_map(&appendix->file, (size_t)size, true);
    appendix->size = size;
    return appendix->mapping != NULL;
}

/* The space is reserved even inside the file, since a copy of it may have holes. */
static const char *make_room(Appendix *appendix, uint64_t offset, Bytes records) {
    size_t size = 0;
    while (take_chunkful(&records).size)
        size += CAPTURE_CHUNK_SIZE;
    bool must_grow = offset + size > appendix->size;
    if (must_grow && !appendix->may_grow)
        return "it ran out of room while it was recorded";
    if (!os_file_grow(&appendix->file, offset, size) ||
        (must_grow && !map_to(appendix, offset + size)))
        return os_error_text();
    return NULL;
}

static const char *add_chunks(Appendix *appendix, Bytes records) {
    uint64_t offset = find_unused_end(appendix);
    if (offset > appendix->size)
        return "it is damaged";
    const char *problem = make_room(appendix, offset, records);
    for (; !problem && records.size; offset += CAPTURE_CHUNK_SIZE) {
        if (offset + CAPTURE_CHUNK_SIZE > appendix->size &&
            (problem = make_room(appendix, offset, records)))
            break;
        CaptureChunk *chunk = chunk_at(appendix, offset);
        if (!atomic_replace64(&chunk->sequence, 0, first_sequence + offset / CAPTURE_CHUNK_SIZE))
            continue;
        chunk->span = 1;
        Bytes content = take_chunkful(&records);
        memcpy(chunk + 1, content.data, content.size);
        chunk->used = (uint32_t)content.size;
        atomic_set32(&chunk->kind, CAPTURE_CHUNK_PINNED);
    }
    CaptureHeader *header = (CaptureHeader *)(void *)appendix->mapping;
    if (!problem && header->file_size < appendix->size)
        atomic_set64(&header->file_size, appendix->size);
    return problem;
}

static const char *append_to_open_file(Appendix *appendix, Bytes records) {
    uint64_t size;
    CaptureHeader header;
    if (os_file_is_locked(&appendix->file))
        return "its process is still running";
    if (!os_file_size(&appendix->file, &size) || !map_to(appendix, size))
        return os_error_text();
    if (capture_read_header((Bytes){.data = appendix->mapping, .size = (size_t)size}, &header) !=
            CAPTURE_READABLE ||
        size < header.file_size)
        return "it is truncated";
    /* Its refs may point past its end, and would then lead to our bytes. */
    appendix->may_grow = !(header.faults & CAPTURE_FAULT_STOPPED);
    return add_chunks(appendix, records);
}

const char *capture_append(const char *path, Bytes records) {
    Appendix appendix = {.mapping = NULL};
    if (!os_file_open(&appendix.file, path, true))
        return os_error_text();
    const char *problem = append_to_open_file(&appendix, records);
    if (appendix.mapping && os_guarded_was_cut(appendix.mapping))
        problem = "it was cut short meanwhile";
    if (appendix.mapping)
        os_guarded_unmap(appendix.mapping, (size_t)appendix.size);
    os_file_close(&appendix.file);
    return problem;
}
