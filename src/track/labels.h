/* The labels that a command buffer records, and those that stay open on a queue. The owner of
 * a list keeps other threads out. */
#ifndef GPUNAMES_TRACK_LABELS_H
#define GPUNAMES_TRACK_LABELS_H

#include "track/blocks.h"

#ifdef __SSE2__
#include <emmintrin.h>
#endif

typedef struct Label {
    const char *text;
    size_t length;
    const float *color; /* red, green, blue, alpha; all zero for none */
} Label;

#define OPEN_LABEL_CHANGING UINT32_MAX /* Its offset while it is being replaced. */

typedef struct OpenLabel {
    union {
        float color[4];
        uint32_t color_bits[4];
    };
    uint32_t offset; /* of its block */
    uint64_t ticks;  /* on a stack: when it was pushed */
} OpenLabel;

/* Zero is empty. */
typedef struct LabelList {
    Text blocks;
    OpenLabel *open; /* oldest first, and as deep as the limit at most */
    uint32_t open_count;
    uint32_t open_capacity;
    uint32_t hidden_depth; /* labels that are open inside those, and not listed */
    uint32_t outer_ends;   /* ends of regions that were begun before this list */
    uint32_t count;        /* of blocks */
    /* An inserted label counts until the next label of any kind. A recording has its block, and
     * it counts while `blocks` ends at `inserted_end`. A stack keeps it in `inserted_block`. */
    OpenLabel inserted;
    size_t inserted_end;
    Text inserted_block;
} LabelList;

static inline uint32_t label_pack_color(const float color[4]) {
#ifdef __SSE2__
    __m128 clamped = _mm_min_ps(_mm_max_ps(_mm_loadu_ps(color), _mm_setzero_ps()), _mm_set1_ps(1));
    __m128i words = _mm_cvtps_epi32(_mm_mul_ps(clamped, _mm_set1_ps(255)));
    words = _mm_packs_epi32(words, words);
    return (uint32_t)_mm_cvtsi128_si32(_mm_packus_epi16(words, words));
#else
    uint32_t packed = 0;
    for (int i = 0; i < 4; i++)
        packed |= (color[i] >= 1  ? 255U
                   : color[i] > 0 ? (uint32_t)(color[i] * 255 + 0.5F)
                                  : 0U)
                  << 8 * i;
    return packed;
#endif
}

static OS_INLINE bool label_list_add(LabelList *list, CaptureBlockKind kind, const Label *label) {
    bool added =
        blocks_add(&list->blocks, kind, label_pack_color(label->color), label->text, label->length);
    list->count += added;
    return added;
}

/* Whether one more open label can be listed. */
bool label_list_deepen(LabelList *list);

static OS_INLINE void label_list_open(LabelList *list, CaptureBlockKind kind, const Label *label) {
    uint32_t offset = (uint32_t)list->blocks.length;
    if (label_list_add(list, kind, label) && !list->hidden_depth &&
        (list->open_count < list->open_capacity || label_list_deepen(list))) {
        OpenLabel *open = &list->open[list->open_count++];
        memcpy(open->color, label->color, sizeof open->color);
        open->offset = offset;
    } else {
        list->hidden_depth++;
    }
}

static inline uint32_t label_list_depth(const LabelList *list) {
    return list->open_count + list->hidden_depth;
}

/* ---- As a recording, which keeps every label ---- */

static OS_INLINE void label_list_begin(LabelList *list, const Label *label) {
    label_list_open(list, CAPTURE_BLOCK_LABEL_BEGIN, label);
}

static inline void label_list_insert(LabelList *list, const Label *label) {
    list->inserted.offset = (uint32_t)list->blocks.length;
    memcpy(list->inserted.color, label->color, sizeof list->inserted.color);
    list->inserted_end =
        label_list_add(list, CAPTURE_BLOCK_LABEL_INSERT, label) ? list->blocks.length : 0;
}

/* These two begin or end a region unless that needs the lock which keeps readers out, and return
 * whether they did. They move no memory, and label_list_copy_open() allows for what they change. */
static OS_INLINE bool label_list_try_begin(LabelList *list, const Label *label) {
    Text *blocks = &list->blocks;
    const size_t offset = blocks->length;
    const size_t size = capture_block_size(label->length);
    const uint32_t depth = list->open_count;
    if (depth == list->open_capacity || list->hidden_depth || list->inserted_end ||
        label->length > CAPTURE_MAX_TEXT || size >= blocks->capacity - offset)
        return false;
    blocks->length += size;
    list->count++;
    history_put_block(
        blocks->bytes + offset,
        capture_block(CAPTURE_BLOCK_LABEL_BEGIN, label->length, label_pack_color(label->color)),
        label->text);
    OpenLabel *open = &list->open[depth];
    uint32_t bits[4];
    memcpy(bits, label->color, sizeof bits);
    atomic_set32(&open->offset, OPEN_LABEL_CHANGING);
    atomic_set32(&open->color_bits[0], bits[0]);
    atomic_set32(&open->color_bits[1], bits[1]);
    atomic_set32(&open->color_bits[2], bits[2]);
    atomic_set32(&open->color_bits[3], bits[3]);
    atomic_set32(&open->offset, (uint32_t)offset);
    atomic_set32(&list->open_count, depth + 1);
    return true;
}

static inline bool label_list_try_end(LabelList *list) {
    Text *blocks = &list->blocks;
    const CaptureBlock end = capture_block(CAPTURE_BLOCK_LABEL_END, 0, 0);
    if (!list->open_count || list->hidden_depth || list->inserted_end ||
        sizeof end >= blocks->capacity - blocks->length)
        return false;
    memcpy(blocks->bytes + blocks->length, &end, sizeof end);
    blocks->length += sizeof end;
    list->count++;
    atomic_set32(&list->open_count, list->open_count - 1);
    return true;
}

static inline void label_list_end(LabelList *list) {
    list->inserted_end = 0;
    list->count += blocks_add(&list->blocks, CAPTURE_BLOCK_LABEL_END, 0, "", 0) != NULL;
    if (list->hidden_depth)
        list->hidden_depth--;
    else if (list->open_count)
        list->open_count--;
    else
        list->outer_ends++;
}

/* Appends a recording that balances by itself. */
void label_list_append(LabelList *list, const LabelList *balanced);

/* ---- As a stack, which keeps only the open labels ---- */

void label_stack_push(LabelList *stack, CaptureBlockKind kind, const Label *label, uint64_t ticks);
void label_stack_insert(LabelList *stack, const Label *label);
/* False if it is empty. */
bool label_stack_pop(LabelList *stack);
/* Ends and begins what the recording does; false if it ends more than is open. */
bool label_stack_apply(LabelList *stack, const LabelList *recording, uint64_t ticks);

/* ---- Either ---- */

/* It points into the list. */
Label label_list_open_at(const LabelList *list, uint32_t index);
/* For a reader who holds the lock while the owner begins and ends regions without it. Copies the
 * first `count` open labels, and returns how many of those were still open, and so are whole. */
uint32_t label_list_copy_open(const LabelList *list, OpenLabel *copies, uint32_t count);
/* It points into both. `blocks` are those of the list that `place` is of, or was copied from. */
Label label_in_blocks(const Text *blocks, const OpenLabel *place);
/* The label that was inserted after the last begin or end, if any. It points into the list. */
bool label_list_inserted(const LabelList *list, Label *label);
void label_list_clear(LabelList *list);
void label_list_free(LabelList *list);

#endif
