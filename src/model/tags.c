#include "model/tags.h"
#include "base/text.h"
#include "model/object.h"

#include <inttypes.h>
#include <stdio.h>

static Bytes as_text(Bytes data) {
    if (data.size > 1 && data.data[data.size - 1] == '\0')
        data.size--;
    for (size_t at = 0; at < data.size;) {
        uint32_t c;
        size_t length = utf8_decode(data.data + at, data.size - at, &c);
        if (!length || (unicode_is_control(c) && c != '\n' && c != '\r' && c != '\t'))
            return (Bytes){0};
        at += length;
    }
    return data;
}

static void spell_key(Tag *tag, CaptureTag key, CaptureApi api) {
    if (api != CAPTURE_API_DIRECT3D) {
        snprintf(tag->key, sizeof tag->key, "0x%" PRIx64, key.key[0]);
        return;
    }
    uint64_t last_bytes = 0;
    for (int i = 0; i < 8; i++)
        last_bytes = last_bytes << 8 | (key.key[1] >> 8 * i & 0xff);
    snprintf(tag->key, sizeof tag->key, "0x%08x%04x%04x%016" PRIx64, (unsigned)key.key[0],
             (unsigned)(key.key[0] >> 32 & 0xffff), (unsigned)(key.key[0] >> 48), last_bytes);
}

/* Of two tags with one key, the newer sorts first. It is the one that lies first in the record. */
static int compare_tags(const void *left, const void *right) {
    const Tag *a = left;
    const Tag *b = right;
    int order = COMPARE(strlen(a->key), strlen(b->key));
    order = order ? order : strcmp(a->key, b->key);
    return order ? order : COMPARE(a->data.data, b->data.data);
}

void object_tags(const Object *object, Tags *tags) {
    tags->count = 0;
    Bytes blocks = object->attributes;
    CaptureTag key;
    for (Block block; blocks_next(&blocks, CAPTURE_BLOCK_TAG, &key, sizeof key, &block);) {
        Tag *tag = LIST_PUSH(*tags);
        *tag = (Tag){.data = block.content, .text = as_text(block.content), .is_cut = block.cut};
        spell_key(tag, key, (CaptureApi)object->process->header.api);
    }
    LIST_SORT(*tags, compare_tags);
    /* A process that is killed while it replaces a tag leaves both the old and the new one. */
    size_t kept = 0;
    for (size_t i = 0; i < tags->count; i++)
        if (kept == 0 || strcmp(tags->items[i].key, tags->items[kept - 1].key) != 0)
            tags->items[kept++] = tags->items[i];
    tags->count = kept;
}
