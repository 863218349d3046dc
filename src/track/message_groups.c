#include "track/message_groups.h"
#include "base/hash.h"
#include "base/text.h"
#include "capture/reader.h"
#include "os/thread.h"
#include "track/blocks.h"

/* Each severity has these limits for each likeness, so that a flood of lesser messages cannot use
 * up the groups that errors need. */
enum {
    GROUPS_PER_LIKENESS = 512,
    SAMPLE_BYTES_PER_LIKENESS = 512 << 10,
    LONGEST_EXCERPT = 256,
    TABLE_SIZE = 1 << 14,
};

_Static_assert(TABLE_SIZE >=
                   2 * GROUPS_PER_LIKENESS * CAPTURE_SEVERITY_COUNT * CAPTURE_LIKENESS_COUNT,
               "the table must never fill");

typedef struct GroupEntry {
    uint64_t key;
    /* It lies in a record that history never drops. NULL marks a free entry. */
    CaptureMessageGroup *group;
} GroupEntry;

typedef struct Usage {
    uint32_t groups;
    size_t sample_bytes;
} Usage;

static struct MessageGroups {
    OsLock lock;
    uint32_t count;
    Usage usage[CAPTURE_SEVERITY_COUNT][CAPTURE_LIKENESS_COUNT];
    GroupEntry table[TABLE_SIZE];
} groups;

void message_groups_forget(void) {
    if (groups.count)
        memset(&groups, 0, sizeof groups);
    groups.lock = (OsLock){0};
}

static bool is_digit(char c) {
    return c >= '0' && c <= '9';
}

/* A number is a digit and the hexadecimal digits after it, which covers handles too. */
static uint64_t hash_without_numbers(uint64_t hash, Bytes text) {
    bool in_number = false;
    for (size_t at = 0; at < text.size; at++) {
        char c = text.data[at];
        bool was_in_number = in_number;
        in_number = is_digit(c) || (in_number && c && strchr("xabcdefABCDEF", c));
        if (!in_number || !was_in_number)
            hash = (hash ^ (unsigned char)(in_number ? '0' : c)) * 0x100000001b3U;
    }
    return hash_word(hash);
}

static uint64_t key_of(const CaptureMessage *facts, Bytes blocks, CaptureLikeness likeness) {
    uint64_t key =
        hash_word((uint64_t)likeness << 32 | (uint64_t)facts->sender << 16 | facts->severity);
    if (likeness == CAPTURE_LIKENESS_EQUAL)
        return key ^ hash_bytes(blocks.data, blocks.size);
    for (Block block; likeness != CAPTURE_LIKENESS_SEVERITY && bytes_take_block(&blocks, &block);) {
        CaptureMention mention = {0};
        if (block.kind == CAPTURE_BLOCK_MESSAGE_OBJECT)
            bytes_take(&block.content, &mention, sizeof mention);
        if (block.kind == CAPTURE_BLOCK_MESSAGE_ID)
            key = hash_word(key ^ hash_bytes(block.content.data, block.content.size));
        else if (likeness == CAPTURE_LIKENESS_NUMBERS)
            key = hash_without_numbers(key + mention.type, block.content);
    }
    return key;
}

static GroupEntry *find_locked(uint64_t key) {
    for (size_t at = (size_t)(key >> 40);; at++) {
        GroupEntry *entry = &groups.table[at % TABLE_SIZE];
        if (!entry->group || entry->key == key)
            return entry;
    }
}

/* The id and the start of the text are all that a group of unlike messages needs. */
static void add_excerpt(Text *sample, Bytes blocks) {
    for (Block block; bytes_take_block(&blocks, &block);) {
        if (block.kind != CAPTURE_BLOCK_MESSAGE_ID && block.kind != CAPTURE_BLOCK_MESSAGE_TEXT)
            continue;
        size_t length = utf8_cut(block.content.data, block.content.size, LONGEST_EXCERPT);
        blocks_add(sample, block.kind | (length < block.content.size ? CAPTURE_BLOCK_CUT : 0), 0,
                   block.content.data, length);
    }
}

static CaptureMessageGroup *record_group_locked(const CaptureMessage *facts, Bytes blocks,
                                                CaptureLikeness likeness) {
    Text sample = {0};
    if (likeness >= CAPTURE_LIKENESS_ID)
        add_excerpt(&sample, blocks);
    else
        blocks_add_all(&sample, &(Text){.bytes = (char *)blocks.data, .length = blocks.size});
    uint32_t number = ++groups.count;
    blocks_add(&sample, CAPTURE_BLOCK_MESSAGE_GROUP, number, "", 0);

    HistoryStream *stream = history_pinned_lock();
    history_write(stream, CAPTURE_RECORD_MESSAGE_SAMPLE, facts, sizeof *facts, sample.bytes,
                  sample.length);
    CaptureMessageGroup *group = history_begin(stream, CAPTURE_RECORD_MESSAGE_GROUP, sizeof *group);
    if (group) {
        *group = (CaptureMessageGroup){.number = number, .likeness = likeness};
        history_commit(stream);
    }
    history_pinned_unlock();
    text_free(&sample);
    return group;
}

/* Tries the likenesses from the strictest on, and takes the first whose group exists or can still
 * be made. */
static CaptureMessageGroup *group_of_locked(const CaptureMessage *facts, Bytes blocks) {
    for (CaptureLikeness likeness = 0; likeness < CAPTURE_LIKENESS_COUNT; likeness++) {
        uint64_t key = key_of(facts, blocks, likeness);
        GroupEntry *entry = find_locked(key);
        if (entry->group)
            return entry->group;
        Usage *usage = &groups.usage[facts->severity][likeness];
        size_t size = likeness < CAPTURE_LIKENESS_ID ? blocks.size : 0;
        if (usage->groups == GROUPS_PER_LIKENESS ||
            usage->sample_bytes + size > SAMPLE_BYTES_PER_LIKENESS)
            continue;
        usage->groups++;
        usage->sample_bytes += size;
        *entry = (GroupEntry){.key = key, .group = record_group_locked(facts, blocks, likeness)};
        return entry->group;
    }
    return NULL;
}

void message_groups_count(const CaptureMessage *facts, Text *blocks) {
    os_lock(&groups.lock);
    CaptureMessageGroup *group =
        group_of_locked(facts, (Bytes){.data = blocks->bytes, .size = blocks->length});
    if (group) {
        group->last = facts->at;
        atomic_set64(&group->count, group->count + 1);
    }
    os_unlock(&groups.lock);
    if (group)
        blocks_add(blocks, CAPTURE_BLOCK_MESSAGE_GROUP, group->number, "", 0);
}
