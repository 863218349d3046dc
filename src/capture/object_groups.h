/* The summary of destroyed objects, in memory. Objects of one type, stack and name pattern form a
 * group, which has its total and its counts over time. Its size is bounded: when there are too many
 * groups, or too many changes in small ones, new objects join wider ones. Its owner keeps other
 * threads out. */
#ifndef GPUNAMES_CAPTURE_OBJECT_GROUPS_H
#define GPUNAMES_CAPTURE_OBJECT_GROUPS_H

#include "base/bytes.h"
#include "base/list.h"
#include "capture/format.h"
#include "os/text.h"

enum {
    OBJECT_GROUP_BUCKETS = 4096
};

typedef struct ObjectGroups {
    uint64_t peak_ticks; /* The owner keeps this up to date. Counts stay exact at that moment. */
    size_t most_groups, most_changes;
    size_t change_count;
    size_t excess_changes; /* The last merging fell short by this many. */
    size_t loads;          /* This is the sum of the groups' counts of loads. */
    LIST_OF(struct ObjectGroup *) list;
    struct ObjectGroup *last; /* The next object is likely to join it too. */
    Text pattern;
    struct ObjectGroup **buckets;
    uint8_t groups_by_key[OBJECT_GROUP_BUCKETS]; /* By the key's hash, and up to 255. */
} ObjectGroups;

/* `limit` is the size of history, which the bounds follow. */
void object_groups_start(ObjectGroups *groups, uint64_t limit);

/* Takes the content of a destroy record. Returns false when memory has run out. */
bool object_groups_add(ObjectGroups *groups, Bytes content);

/* A record's content is `head` and then `tail`, with padding. Returns false to stop. */
typedef bool ObjectGroupWriter(CaptureRecordKind kind, Bytes head, Bytes tail);
bool object_groups_write(const ObjectGroups *groups, ObjectGroupWriter *write);

#endif
