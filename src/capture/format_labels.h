/* The records that sum up the labels of a whole run, and the blocks that list a submission's labels
 * in few bytes. The rules of format.h hold here too. */
#ifndef GPUNAMES_CAPTURE_FORMAT_LABELS_H
#define GPUNAMES_CAPTURE_FORMAT_LABELS_H

#include "capture/format.h"

#include <stdbool.h>

/* All are pinned, and each comes after the path that it refers to. Counters change in place. */
#define CAPTURE_RECORD_LABEL_PATH ((CaptureRecordKind)32)    /* CaptureLabelPath, text */
#define CAPTURE_RECORD_LABEL_TIMES ((CaptureRecordKind)33)   /* CaptureLabelTimes */
#define CAPTURE_RECORD_LABEL_BUCKETS ((CaptureRecordKind)34) /* CaptureLabelBuckets */
#define CAPTURE_RECORD_LABEL_RUN ((CaptureRecordKind)35)     /* CaptureLabelRun, words */

/* In submit and timing records, these stand for blocks that begin, end and insert labels. */
#define CAPTURE_BLOCK_LABEL_WORDS ((CaptureBlockKind)40) /* uint16_t words[] */
#define CAPTURE_BLOCK_LABEL_RUN ((CaptureBlockKind)41)   /* Empty; `aux` is the id of a run. */

enum {
    CAPTURE_MAX_PATH_TEXT = 512,
    CAPTURE_MAX_LABEL_WORDS = 2032, /* A block or a run has no more. */
};

/* The parents of outermost paths. They have no records. */
typedef enum CaptureLabelRoot {
    CAPTURE_ROOT_COMMANDS,
    CAPTURE_ROOT_QUEUE,
    CAPTURE_ROOT_SUBMISSIONS, /* Its children have no text, and count whole submissions. */
    CAPTURE_ROOT_COUNT,
} CaptureLabelRoot;

enum CapturePathFlag {
    CAPTURE_PATH_FOLDED = 1 << 0,       /* It counts labels whose pattern or start is its text. */
    CAPTURE_PATH_OTHERS = 1 << 1,       /* It counts labels of any text, which found no room. */
    CAPTURE_PATH_LACKS_INSIDE = 1 << 2, /* Some labels inside it count in an outermost path. */
    /* Labels inside a numbered path count inside the path of its patterns. Both have this flag. */
    CAPTURE_PATH_MOVED_INSIDE = 1 << 3,
};

/* A label inside its parent. Each queue has paths of its own, so a reader adds up equal ones. */
typedef struct CaptureLabelPath {
    uint64_t count;   /* How often it was submitted, as a region or inserted. */
    uint64_t inserts; /* How many of those were inserted. */
    uint32_t id;      /* Ids are above the roots, and above the parent's. */
    uint32_t parent;
    uint32_t color;      /* A word that names the path stands for its text in this colour. */
    uint32_t last_color; /* The latest colour that was not 0. */
    uint16_t length;
    uint16_t flags;
    /* The rest is the writer's own and means nothing to a reader. */
    uint16_t numbered_depth;
    uint8_t has_number;
    uint8_t patterns_inside; /* How many paths directly inside have no number, up to 255. */
} CaptureLabelPath;

/* The durations of a path's timed regions, in nanoseconds. */
typedef struct CaptureLabelTimes {
    uint32_t path;
    uint32_t reserved;
    uint64_t count, total, min, max;
} CaptureLabelTimes;

enum {
    CAPTURE_BUCKET_BITS = 4,
    CAPTURE_BUCKETS_PER_ROW = 1 << CAPTURE_BUCKET_BITS,
    CAPTURE_ROW_UNTIMED = 0, /* This row counts untimed regions by their CaptureUntimed. */
    CAPTURE_BUCKET_ROWS = 62,
};

/* One row of a path's histogram. Row 1 counts the durations 0 to 15, and row N above that divides
 * those from 2^(N+2) up to 2^(N+3) evenly. A row may be missing, for want of room. */
typedef struct CaptureLabelBuckets {
    uint32_t path;
    uint32_t row;
    uint64_t counts[CAPTURE_BUCKETS_PER_ROW];
} CaptureLabelBuckets;

/* Words that were submitted more than once. */
typedef struct CaptureLabelRun {
    uint32_t id;
    uint32_t count;
} CaptureLabelRun;

/* A word's top two bits say what it does. The others are the low bits of a path's id. */
enum CaptureLabelWord {
    CAPTURE_WORD_ID_BITS = 14,
    CAPTURE_WORD_ID_MASK = (1 << CAPTURE_WORD_ID_BITS) - 1,
    CAPTURE_WORD_REGION = 0x0000, /* It begins a region and ends it. */
    CAPTURE_WORD_BEGIN = 0x4000,
    CAPTURE_WORD_INSERT = 0x8000,
    CAPTURE_WORD_PAGE = 0xc000,  /* It sets the high bits of later ids, which start as 0. */
    CAPTURE_WORD_COLOR = 0xfffe, /* The next two words, low one first, colour the next label. */
    CAPTURE_WORD_END = 0xffff,
};

_Static_assert(sizeof(CaptureLabelPath) == 40, "capture layout");
_Static_assert((int)CAPTURE_UNTIMED_END == (int)CAPTURE_BUCKETS_PER_ROW, "capture layout");

/* Returns the row times CAPTURE_BUCKETS_PER_ROW, plus the place in the row. */
static inline unsigned capture_bucket_of(uint64_t ns) {
    unsigned shift = 0;
    for (unsigned step = 32; step; step /= 2)
        if (ns >> (shift + step) >= CAPTURE_BUCKETS_PER_ROW)
            shift += step;
    return (shift + 1) * CAPTURE_BUCKETS_PER_ROW + (unsigned)(ns >> shift);
}

/* The shortest duration that counts in a bucket. One past the last bucket, it wraps to 0. */
static inline uint64_t capture_bucket_start(unsigned bucket) {
    unsigned row = bucket / CAPTURE_BUCKETS_PER_ROW;
    uint64_t place = bucket % CAPTURE_BUCKETS_PER_ROW;
    return row < 2 ? place : (CAPTURE_BUCKETS_PER_ROW + place) << (row - 2);
}

/* A value of a timing record is a time or a CaptureUntimed. */
static inline bool is_time(uint64_t value) {
    return value >= CAPTURE_UNTIMED_END;
}

/* From one such value to another. Returns false, with the reason, if there is no duration. */
static inline bool time_between(uint64_t begin, uint64_t end, uint64_t *ns,
                                CaptureUntimed *reason) {
    *ns = end - begin;
    *reason = (CaptureUntimed)(!is_time(begin) && begin ? begin
                               : !is_time(end)          ? end
                               : is_time(begin)         ? CAPTURE_UNTIMED_DISCONTINUOUS
                                                        : CAPTURE_UNTIMED_NO_RESULT);
    return is_time(begin) && end >= begin &&
           begin >> CAPTURE_TIME_EPOCH_SHIFT == end >> CAPTURE_TIME_EPOCH_SHIFT;
}

#endif
