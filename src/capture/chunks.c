#include "capture/chunks.h"
#include "os/atomic.h"
#include "os/file_read.h"

static bool copy_out(const CaptureSource *source, uint64_t offset, void *out, size_t size) {
    if (offset + size > source->bytes.size)
        return false;
    bool is_read = true;
    if (source->file)
        is_read = os_file_read(source->file, offset, out, size);
    else
        memcpy(out, source->bytes.data + offset, size);
    atomic_order();
    if (!is_read && source->has_failed)
        *source->has_failed = true;
    return is_read;
}

bool chunk_read_head(const CaptureSource *source, size_t index, CaptureChunk *head) {
    return copy_out(source, (uint64_t)index * CAPTURE_CHUNK_SIZE, head, sizeof *head);
}

bool chunk_read_content(const CaptureSource *source, size_t index, uint64_t sequence, size_t from,
                        size_t end, void *content) {
    CaptureChunk head;
    return from <= end && end <= CAPTURE_CHUNK_ROOM &&
           copy_out(source, (uint64_t)index * CAPTURE_CHUNK_SIZE + sizeof head + from, content,
                    end - from) &&
           chunk_read_head(source, index, &head) && head.sequence == sequence;
}

/* Parts whose first ones were dropped, or whose last ones never came, are no damage. */
static bool add_part(Text *whole, Bytes content, RecordVisitor visit, void *context) {
    CapturePart part;
    if (!bytes_take(&content, &part, sizeof part))
        return false;
    if (part.offset != whole->length)
        text_clear(whole);
    if (part.offset != whole->length)
        return true;
    text_append(whole, content.data, content.size);
    if (whole->length < part.total)
        return !whole->failed;
    Bytes bytes = {.data = whole->bytes, .size = whole->length};
    CaptureRecord record;
    bool makes_sense = bytes_take(&bytes, &record, sizeof record) && record.size == whole->length &&
                       visit(context, (CaptureRecordKind)record.kind, bytes);
    text_clear(whole);
    return makes_sense;
}

size_t chunk_split(Bytes content, PackingRecord *previous, Text *parts, RecordVisitor visit,
                   void *context) {
    size_t bad_count = 0;
    for (Bytes bytes; packing_read(&content, previous, &bytes);) {
        CaptureRecord record = {0};
        bytes_take(&bytes, &record, sizeof record);
        bad_count += !(record.kind == CAPTURE_RECORD_PART
                           ? add_part(parts, bytes, visit, context)
                           : visit(context, (CaptureRecordKind)record.kind, bytes));
    }
    return bad_count + (content.size > 0);
}
