#include "track/labels/automatic.h"

#define CONTINUED " (continued)"

void automatic_region_name(AutomaticRegion *region, enum CaptureAutomatic kind) {
    const char prefix[CAPTURE_AUTOMATIC_PREFIX] = {'\0', (char)kind};
    text_clear(&region->text);
    text_append(&region->text, prefix, sizeof prefix);
}

void automatic_region_set_unnamed(AutomaticRegion *region) {
    if (region->text.length >= CAPTURE_AUTOMATIC_PREFIX)
        region->text.bytes[1] |= CAPTURE_AUTOMATIC_UNNAMED;
}

/* It is negative where the list ends more regions than it begins. */
static int64_t depth_of(const LabelList *list) {
    return (int64_t)label_list_depth(list) - list->outer_ends;
}

void automatic_region_start(AutomaticRegion *region, const LabelList *list, bool is_continued) {
    region->offset = list->blocks.length;
    region->count = list->count;
    region->depth = depth_of(list);
    region->is_continued = is_continued;
}

/* The open labels from this index on were begun inside the region. */
static uint32_t first_open_inside(const AutomaticRegion *region, const LabelList *list) {
    uint32_t index = list->open_count;
    while (index > 0 && list->open[index - 1].offset >= region->offset)
        index--;
    return index;
}

uint32_t automatic_region_label_count(const AutomaticRegion *region, const LabelList *list) {
    int64_t left_open = list->open_count - first_open_inside(region, list);
    int64_t ended = region->depth + left_open - depth_of(list);
    return list->hidden_depth ? 0 : (uint32_t)(2 * (1 + left_open + ended));
}

/* The blocks have room for all that it writes. */
typedef struct Writer {
    AutomaticRegion *region;
    LabelList *list;
    char *to;
} Writer;

static void put_begin(Writer *writer, size_t length, uint32_t moment) {
    writer->to = history_put_block(writer->to, capture_block(CAPTURE_BLOCK_LABEL_BEGIN, length, 0),
                                   writer->region->text.bytes);
    LIST_APPEND(writer->region->moments, moment);
}

static void put_end(Writer *writer, uint32_t moment) {
    writer->to = history_put_block(writer->to, capture_block(CAPTURE_BLOCK_LABEL_END, 0, 0), "");
    LIST_APPEND(writer->region->moments, moment);
}

/* The program's labels lie `shift` bytes after their old places, and so are read before anything is
 * written over them. Returns the moment after the last. */
static uint32_t put_inner_labels(Writer *writer, size_t shift) {
    LabelList *list = writer->list;
    const uint32_t inserted = list->inserted.offset;
    uint32_t next_open = first_open_inside(writer->region, list);
    uint32_t depth = 0;
    uint32_t moment = 1;
    for (size_t at = writer->region->offset, size; at < list->blocks.length; at += size, moment++) {
        const CaptureBlock *block = (const void *)(list->blocks.bytes + at + shift);
        unsigned kind = capture_block_kind(block);
        size = capture_block_size(capture_block_length(block));
        bool stays_open = next_open < list->open_count && list->open[next_open].offset == at;
        bool splits = stays_open || (kind == CAPTURE_BLOCK_LABEL_END && depth == 0);
        if (splits)
            put_end(writer, moment);
        else
            depth += (kind == CAPTURE_BLOCK_LABEL_BEGIN) - (kind == CAPTURE_BLOCK_LABEL_END);

        uint32_t place = (uint32_t)(writer->to - list->blocks.bytes);
        if (stays_open)
            list->open[next_open++].offset = place;
        if (at == inserted)
            list->inserted.offset = place;
        writer->to = (char *)memmove(writer->to, block, size) + size;
        LIST_APPEND(writer->region->moments, moment);
        if (splits)
            put_begin(writer, writer->region->text.length, moment);
    }
    return moment;
}

bool automatic_region_add(AutomaticRegion *region, LabelList *list) {
    Text *blocks = &list->blocks;
    uint32_t added = automatic_region_label_count(region, list);
    /* Labels are nested past the limit, which the capture says already. */
    if (!added)
        return false;
    if (list->open_count >= CAPTURE_MAX_LABEL_DEPTH)
        capture_note_fault(CAPTURE_FAULT_LABELS_CUT);

    size_t first_length = region->text.length + (region->is_continued ? strlen(CONTINUED) : 0);
    if (region->is_continued || added > 2)
        text_append_string(&region->text, CONTINUED);
    size_t shift = capture_block_size(first_length) + added / 2 * sizeof(CaptureBlock) +
                   (added / 2 - 1) * capture_block_size(region->text.length);
    LIST_CLEAR(region->moments);
    if (region->text.failed ||
        !LIST_RESERVE(region->moments, list->count - region->count + added) ||
        !blocks_grow(blocks, shift)) {
        capture_note_fault(CAPTURE_FAULT_OUT_OF_MEMORY);
        return false;
    }

    Writer writer = {.region = region, .list = list, .to = blocks->bytes + region->offset};
    memmove(writer.to + shift, writer.to, blocks->length - region->offset);
    put_begin(&writer, first_length, 0);
    put_end(&writer, put_inner_labels(&writer, shift));
    if (list->inserted_end && list->inserted_end == blocks->length)
        list->inserted_end += shift;
    blocks->length += shift;
    list->count += added;
    return true;
}

void automatic_region_free(AutomaticRegion *region) {
    text_free(&region->text);
    LIST_FREE(region->moments);
}
