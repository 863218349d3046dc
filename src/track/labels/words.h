/* Puts labels into words, and those into the blocks of `store->packed`. */
#ifndef GPUNAMES_TRACK_LABELS_WORDS_H
#define GPUNAMES_TRACK_LABELS_WORDS_H

#include "track/labels/store.h"

enum {
    LABEL_MOST_WORDS_AT_ONCE = 5 /* A label may need a page and a colour. */
};

/* Words that are in no block yet. Only `count` and `page` need to start as zero. */
typedef struct LabelWords {
    uint32_t count, page;
    uint16_t items[CAPTURE_MAX_LABEL_WORDS];
} LabelWords;

/* Appends a block for the words, if there are any, and empties them. */
void label_words_flush(LabelStore *store, LabelWords *words);
/* Appends the words, and then a copy of the block. */
void label_words_add_block(LabelStore *store, LabelWords *words, const CaptureBlock *block);

static inline void label_words_add(LabelStore *store, LabelWords *words, unsigned action,
                                   const CaptureLabelPath *path, uint32_t color) {
    if (words->count > CAPTURE_MAX_LABEL_WORDS - LABEL_MOST_WORDS_AT_ONCE)
        label_words_flush(store, words);
    if (path->id >> CAPTURE_WORD_ID_BITS != words->page) {
        words->page = path->id >> CAPTURE_WORD_ID_BITS;
        words->items[words->count++] = (uint16_t)(CAPTURE_WORD_PAGE | words->page);
    }
    if (color != path->color) {
        words->items[words->count++] = CAPTURE_WORD_COLOR;
        words->items[words->count++] = (uint16_t)color;
        words->items[words->count++] = (uint16_t)(color >> 16);
    }
    words->items[words->count++] = (uint16_t)(action | (path->id & CAPTURE_WORD_ID_MASK));
}

/* A block of one word would be larger than the end's own. */
static inline void label_words_add_end(LabelStore *store, LabelWords *words,
                                       const CaptureBlock *end) {
    if (words->count && words->count < CAPTURE_MAX_LABEL_WORDS)
        words->items[words->count++] = CAPTURE_WORD_END;
    else
        label_words_add_block(store, words, end);
}

#endif
