/* The pinned records of labels: the paths that packed labels name, with their counts and times for
 * the whole run, and the runs of words that submissions share. A process owns one. */
#ifndef GPUNAMES_MODEL_LABEL_TABLE_H
#define GPUNAMES_MODEL_LABEL_TABLE_H

#include "base/containers.h"
#include "capture/format_automatic.h"
#include "capture/format_labels.h"
#include "capture/reader.h"

typedef struct LabelPath {
    CaptureLabelPath facts;
    Bytes text;        /* A NUL follows it. */
    uint8_t automatic; /* These are CaptureAutomatic traits, or 0 for a label of the program. */
    CaptureLabelRoot root;
    size_t parent; /* An earlier index, or NOT_FOUND. */
    size_t depth;
} LabelPath;

/* Zero is empty. */
typedef struct LabelTable {
    LIST_OF(LabelPath) paths; /* In the order in which they were first submitted. */
    LIST_OF(Bytes) runs;
    LIST_OF(CaptureLabelTimes) times;
    LIST_OF(CaptureLabelBuckets) buckets;
    IdMap path_index, run_index;
    Arena arena;
} LabelTable;

/* Returns false for a record that makes no sense, and passes over those of other kinds. */
bool label_table_load(LabelTable *table, CaptureRecordKind kind, Bytes content);
void label_table_free(LabelTable *table);

/* NULL for an id that is unknown, as one is that a running program has just made. */
const LabelPath *label_table_path(const LabelTable *table, uint32_t id);

/* Reads the labels that one block of words stands for. Zero has none. */
typedef struct WordReader {
    Bytes rest;
    uint32_t page;
    bool owes_end;
} WordReader;

/* A label as it would be in a block of its own. */
typedef struct WordLabel {
    CaptureBlockKind kind;
    uint32_t path; /* An end has none. */
    bool has_color;
    uint32_t color;
} WordLabel;

static inline bool block_has_words(const Block *block) {
    return block->kind == CAPTURE_BLOCK_LABEL_WORDS || block->kind == CAPTURE_BLOCK_LABEL_RUN;
}

/* Returns false for a run that is unknown. */
bool word_reader_start(WordReader *reader, const LabelTable *table, const Block *block);

static inline bool word_reader_next(WordReader *reader, WordLabel *label) {
    *label = (WordLabel){.kind = CAPTURE_BLOCK_LABEL_END};
    if (reader->owes_end) {
        reader->owes_end = false;
        return true;
    }
    for (uint16_t word; bytes_take(&reader->rest, &word, sizeof word);) {
        unsigned action = word & ~(unsigned)CAPTURE_WORD_ID_MASK;
        if (action != CAPTURE_WORD_PAGE) {
            label->kind = action == CAPTURE_WORD_INSERT ? CAPTURE_BLOCK_LABEL_INSERT
                                                        : CAPTURE_BLOCK_LABEL_BEGIN;
            label->path = reader->page << CAPTURE_WORD_ID_BITS | (word & CAPTURE_WORD_ID_MASK);
            reader->owes_end = action == CAPTURE_WORD_REGION;
            return true;
        }
        if (word == CAPTURE_WORD_END)
            return true;
        if (word == CAPTURE_WORD_COLOR)
            label->has_color = bytes_take(&reader->rest, &label->color, sizeof label->color);
        else
            reader->page = word & CAPTURE_WORD_ID_MASK;
    }
    return false;
}

#endif
