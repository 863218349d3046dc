#include "capture/object_groups.h"
#include "base/hash.h"
#include "base/pattern.h"
#include "base/text.h"
#include "capture/lifetime_counts.h"
#include "capture/reader.h"
#include "capture/resolution.h"

#include <stdlib.h>

enum {
    HISTORY_BYTES_PER_GROUP = 32 << 10,
    HISTORY_BYTES_PER_CHANGE = 2 << 10,
    FEWEST_GROUPS = 128,
    FEWEST_CHANGES = 768,
    FEWEST_CHANGES_OF_ONE = 8,
    MOST_CHANGES_OF_ONE = 4096,
    /* A group may keep a share of changes for every so many objects that it had at once. */
    OBJECTS_PER_SHARE = 16,
    MOST_SHARES = 16,
    CHANGES_PER_RECORD = 120,
    /* An object that lasts longer than this is no frame's own, and so its moments matter. */
    SHORT_LIFE_FRAMES = 8,
    SHORT_LIFE_TICKS = 1 << 28,
    /* Long lives that start in one frame are a load. A group with this many is no single asset. */
    MANY_LOADS = 128,
    MANY_NAMES = 32,
    LONGEST_NAME = 200,
    /* The flags that reports ask of a group. */
    KEPT_FLAGS = CAPTURE_OBJECT_TEXTURE | CAPTURE_OBJECT_STAGING | CAPTURE_OBJECT_IMPORTED |
                 CAPTURE_OBJECT_IMPLICIT | CAPTURE_OBJECT_SIZED | CAPTURE_OBJECT_SPARSE |
                 CAPTURE_OBJECT_END_UNSEEN,
};

/* Each is tried when there is no room for a group of the one before. */
typedef enum Width {
    BY_PATTERN,
    BY_FOLDER,
    BY_STACK,
    BY_TYPE,
} Width;

typedef struct ObjectGroup {
    struct ObjectGroup *next;
    uint64_t hash; /* of the key and the pattern */
    CaptureObjectGroup facts;
    LifetimeCounts counts;
    uint32_t name_length, pattern_length;
    uint8_t *groups_of_key;
    uint32_t load_frame; /* The latest load was in this frame. */
    uint8_t loads;       /* This stops at MANY_LOADS. */
    bool names_differ, is_wide;
    char texts[]; /* The first object's name, and then the pattern. */
} ObjectGroup;

typedef struct Member {
    CaptureObjectKey key;
    Bytes name;
    bool name_is_cut;
    CaptureObjectChange start;
    CaptureMoment end;
} Member;

void object_groups_start(ObjectGroups *groups, uint64_t limit) {
    *groups =
        (ObjectGroups){.most_groups = (size_t)(FEWEST_GROUPS + limit / HISTORY_BYTES_PER_GROUP),
                       .most_changes = (size_t)(FEWEST_CHANGES + limit / HISTORY_BYTES_PER_CHANGE)};
}

static void read_attribute(Member *member, Block block) {
    CaptureMemory where;
    CaptureBinding binding;
    if (block.kind == CAPTURE_BLOCK_NAME) {
        member->name = block.content;
        if (member->name.size > LONGEST_NAME) {
            member->name.size = utf8_cut(block.content.data, block.content.size, LONGEST_NAME);
            member->name_is_cut = true;
        }
        member->key.traits |= CAPTURE_GROUP_NAMED;
    } else if (block.kind == CAPTURE_BLOCK_MEMORY &&
               bytes_take(&block.content, &where, sizeof where)) {
        member->key.traits |= CAPTURE_GROUP_HOLDS_MEMORY;
        member->key.heap = (uint16_t)(where.heap < CAPTURE_MAX_HEAPS ? where.heap : UINT16_MAX);
    } else if (block.kind == CAPTURE_BLOCK_BINDING &&
               bytes_take(&block.content, &binding, sizeof binding)) {
        member->key.traits |= CAPTURE_GROUP_BOUND;
        member->start.bound_bytes += binding.size;
    }
}

static bool read_member(Member *member, Bytes content) {
    CaptureDestroy destroy;
    if (!bytes_take(&content, &destroy, sizeof destroy))
        return false;
    const CaptureObject *object = &destroy.object;
    *member = (Member){.key = {.stack = object->stack,
                               .usage = object->usage,
                               .type = object->type,
                               .flags = object->flags & KEPT_FLAGS},
                       .start = {.ticks = object->created.ticks,
                                 .frame = object->created.frame,
                                 .count = 1,
                                 .bytes = object->size},
                       .end = destroy.destroyed};
    for (Block block; content.size && bytes_take_block(&content, &block);)
        read_attribute(member, block);
    return true;
}

/* Whether two texts of one length differ in nothing but digits, which is quicker to tell than
 * their patterns are to make. `differs` is set if they are not equal. */
static bool differ_in_digits_at_most(const char *left, const char *right, size_t size,
                                     bool *differs) {
    for (size_t word = 0; word < size; word += 8) {
        size_t end = word + 8 < size ? word + 8 : size;
        /* The last eight bytes may overlap those before. */
        if (size >= 8 && memcmp(left + end - 8, right + end - 8, 8) == 0)
            continue;
        for (size_t at = word; at < end; at++) {
            if (left[at] == right[at])
                continue;
            if ((unsigned char)(left[at] - '0') > 9 || (unsigned char)(right[at] - '0') > 9)
                return false;
            *differs = true;
        }
    }
    return true;
}

/* Objects of the peak are left out, so that it keeps its names. */
static bool is_long_life(const ObjectGroups *groups, const Member *member) {
    bool is_long = member->end.frame ? member->end.frame - member->start.frame > SHORT_LIFE_FRAMES
                                     : member->end.ticks - member->start.ticks > SHORT_LIFE_TICKS;
    return is_long && member->key.traits & CAPTURE_GROUP_NAMED &&
           (groups->peak_ticks < member->start.ticks || groups->peak_ticks >= member->end.ticks);
}

/* Thousands of assets that are loaded again and again would leave each a few changes, and whole
 * levels would cancel out. So once such groups have their share of changes, their stack's later
 * objects give up their names and keep their moments. `group` is NULL if there is none yet. */
static bool must_join_wider(const ObjectGroups *groups, const Member *member,
                            const ObjectGroup *group, Width width, uint8_t groups_of_key) {
    return groups->loads >= groups->most_changes * (3 + 2 * width) / 16 && width < BY_STACK &&
           groups_of_key >= MANY_NAMES && !(group && group->loads == MANY_LOADS) &&
           is_long_life(groups, member);
}

static void count_load(ObjectGroups *groups, ObjectGroup *group, const Member *member) {
    if (group->loads == MANY_LOADS || !is_long_life(groups, member) ||
        (member->start.frame && member->start.frame == group->load_frame))
        return;
    group->load_frame = member->start.frame;
    group->loads++;
    groups->loads++;
}

/* A key has just been written field by field, so the wider loads of memcmp would stall. */
static bool keys_differ(const CaptureObjectKey *a, const CaptureObjectKey *b) {
    return ((a->stack ^ b->stack) | (a->usage ^ b->usage) |
            (uint32_t)((a->type ^ b->type) | (a->flags ^ b->flags) | (a->traits ^ b->traits) |
                       (a->heap ^ b->heap))) != 0;
}

static bool joins_last_group(ObjectGroups *groups, const Member *member) {
    ObjectGroup *last = groups->last;
    bool differs = false;
    if (!last || last->is_wide || keys_differ(&last->facts.key, &member->key) ||
        last->name_length != member->name.size || member->name_is_cut ||
        !differ_in_digits_at_most(last->texts, member->name.data, member->name.size, &differs) ||
        must_join_wider(groups, member, last, BY_PATTERN, *last->groups_of_key))
        return false;
    last->names_differ |= differs;
    return true;
}

static void make_pattern(Text *pattern, const Member *member, Width width) {
    text_clear(pattern);
    if (!(member->key.traits & CAPTURE_GROUP_NAMED))
        return;
    if (width == BY_PATTERN)
        pattern_append(pattern, member->name);
    else if (width == BY_FOLDER)
        pattern_append_wide(pattern, member->name);
    if (width > BY_FOLDER || member->name_is_cut)
        text_append(pattern, "*", 1);
}

static ObjectGroup *add_group(ObjectGroups *groups, const Member *member, uint64_t hash,
                              uint8_t *groups_of_key) {
    const Text *pattern = &groups->pattern;
    ObjectGroup *group = malloc(sizeof *group + member->name.size + pattern->length);
    if (!group || !LIST_APPEND(groups->list, group)) {
        free(group);
        return NULL;
    }
    ObjectGroup **bucket = &groups->buckets[(hash >> 32) % OBJECT_GROUP_BUCKETS];
    *group = (ObjectGroup){.next = *bucket,
                           .hash = hash,
                           .facts = {.key = member->key, .first = member->start.ticks},
                           .name_length = (uint32_t)member->name.size,
                           .pattern_length = (uint32_t)pattern->length,
                           .groups_of_key = groups_of_key,
                           .names_differ = member->name_is_cut};
    *groups_of_key += *groups_of_key < UINT8_MAX;
    if (member->name.size)
        memcpy(group->texts, member->name.data, member->name.size);
    memcpy(group->texts + member->name.size, text_string(pattern), pattern->length);
    return *bucket = group;
}

/* In quarters of `most_groups`. Each wider sort of group has more room. So has a stack with few
 * groups, which one that makes names without end then cannot starve. */
static bool has_room(const ObjectGroups *groups, Width width, bool is_crowded) {
    size_t quarters = width == BY_STACK ? 7 : is_crowded ? 4 + width : 6;
    /* There are only so many types. */
    return width == BY_TYPE || groups->list.count < groups->most_groups * quarters / 4;
}

static ObjectGroup *find_group(ObjectGroups *groups, Member *member) {
    if (!groups->buckets &&
        !(groups->buckets = calloc(OBJECT_GROUP_BUCKETS, sizeof *groups->buckets)))
        return NULL;
    for (Width width = BY_PATTERN;; width++) {
        if (width == BY_TYPE)
            member->key.stack = member->key.usage = 0;
        make_pattern(&groups->pattern, member, width);
        if (groups->pattern.failed)
            return NULL;
        uint64_t key_hash = hash_bytes(&member->key, sizeof member->key);
        uint64_t hash =
            key_hash + hash_bytes(text_string(&groups->pattern), groups->pattern.length);
        ObjectGroup *group = groups->buckets[(hash >> 32) % OBJECT_GROUP_BUCKETS];
        while (group && group->hash != hash)
            group = group->next;
        uint8_t *of_key = &groups->groups_by_key[(key_hash >> 32) % OBJECT_GROUP_BUCKETS];
        if (must_join_wider(groups, member, group, width, *of_key))
            continue;
        if (group) {
            group->names_differ |= group->name_length != member->name.size ||
                                   (member->name.size && memcmp(group->texts, member->name.data,
                                                                member->name.size) != 0);
            return group;
        }
        if (!has_room(groups, width, *of_key == UINT8_MAX))
            continue;
        group = add_group(groups, member, hash, of_key);
        if (group)
            group->is_wide = width > BY_PATTERN && member->key.traits & CAPTURE_GROUP_NAMED;
        return group;
    }
}

static void limit_changes(ObjectGroups *groups, ObjectGroup *group, size_t most) {
    groups->change_count -= group->counts.changes.count;
    lifetime_counts_limit(&group->counts, most, groups->peak_ticks);
    groups->change_count += group->counts.changes.count;
}

static void limit_to_shares(ObjectGroups *groups, ObjectGroup *group, size_t share) {
    if (group->counts.changes.count <= share)
        return;
    uint64_t shares = 1 + lifetime_counts_most_alive(&group->counts).count / OBJECTS_PER_SHARE;
    size_t most = share * (shares < MOST_SHARES ? (size_t)shares : MOST_SHARES);
    limit_changes(groups, group, most > FEWEST_CHANGES_OF_ONE ? most : FEWEST_CHANGES_OF_ONE);
}

/* The longest lists are merged first, and those of large groups later, since totals depend on them.
 * A quarter of the room is freed, so this is seldom needed. */
static void limit_all_changes(ObjectGroups *groups) {
    size_t enough = groups->most_changes - groups->most_changes / 4;
    for (size_t share = MOST_CHANGES_OF_ONE / 2; share; share /= 2)
        for (size_t i = 0; i < groups->list.count && groups->change_count > enough; i++)
            limit_to_shares(groups, groups->list.items[i], share);
    groups->excess_changes = groups->change_count > enough ? groups->change_count - enough : 0;
}

bool object_groups_add(ObjectGroups *groups, Bytes content) {
    Member member;
    if (!read_member(&member, content))
        return false;
    if (!joins_last_group(groups, &member))
        groups->last = find_group(groups, &member);
    ObjectGroup *group = groups->last;
    size_t before = group ? group->counts.changes.count : 0;
    if (!group ||
        !lifetime_counts_add(&group->counts, &member.start, &member.end, groups->peak_ticks))
        return false;
    groups->change_count += group->counts.changes.count - before;
    group->facts.count++;
    group->facts.bytes += member.start.bytes;
    if (member.start.ticks < group->facts.first)
        group->facts.first = member.start.ticks;
    if (member.end.ticks > group->facts.last)
        group->facts.last = member.end.ticks;

    count_load(groups, group, &member);

    if (group->counts.changes.count > MOST_CHANGES_OF_ONE)
        limit_changes(groups, group, MOST_CHANGES_OF_ONE);
    if (groups->change_count > groups->most_changes + groups->excess_changes)
        limit_all_changes(groups);
    return true;
}

static bool write_group(const ObjectGroup *group, uint64_t number, ObjectGroupWriter *write) {
    Bytes name = {.data = group->texts, .size = group->name_length};
    if (group->names_differ)
        name = (Bytes){.data = group->texts + group->name_length, .size = group->pattern_length};
    struct {
        CaptureObjectGroup facts;
        CaptureBlock name;
    } head = {.facts = group->facts, .name = capture_block(CAPTURE_BLOCK_NAME, name.size, 0)};
    head.facts.number = (uint32_t)number;
    head.facts.resolution = group->counts.resolution;
    if (!write(CAPTURE_RECORD_OBJECT_GROUP, (Bytes){.data = (char *)&head, .size = sizeof head},
               name))
        return false;
    for (size_t at = 0; at < group->counts.changes.count; at += CHANGES_PER_RECORD) {
        size_t count = group->counts.changes.count - at;
        count = count < CHANGES_PER_RECORD ? count : CHANGES_PER_RECORD;
        Bytes changes = {.data = (const char *)&group->counts.changes.items[at],
                         .size = count * sizeof(CaptureObjectChange)};
        if (!write(CAPTURE_RECORD_OBJECT_CHANGES,
                   (Bytes){.data = (const char *)&number, .size = sizeof number}, changes))
            return false;
    }
    if (resolution_is_exact(head.facts.resolution))
        return true;
    CaptureAmount overlap = overlap_bound(&group->counts.overlap);
    return write(CAPTURE_RECORD_OBJECT_OVERLAP,
                 (Bytes){.data = (const char *)&number, .size = sizeof number},
                 (Bytes){.data = (const char *)&overlap, .size = sizeof overlap});
}

bool object_groups_write(const ObjectGroups *groups, ObjectGroupWriter *write) {
    for (size_t i = 0; i < groups->list.count; i++)
        if (!write_group(groups->list.items[i], i + 1, write))
            return false;
    return true;
}
