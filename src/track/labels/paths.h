/* Finds the path in which a label counts: its own while there is room, then that of its pattern,
 * and last one for all others. A label gets the same path each time, so that its times, which come
 * later, go where it was counted. */
#ifndef GPUNAMES_TRACK_LABELS_PATHS_H
#define GPUNAMES_TRACK_LABELS_PATHS_H

#include "track/labels/store.h"

/* Texts here are padded with zeros to whole words, as a block's is. */
static inline uint64_t label_text_word(const void *text, size_t offset) {
    uint64_t word;
    memcpy(&word, (const char *)text + offset, sizeof word);
    return word;
}

static inline uint32_t label_path_hash(uint32_t parent, const void *text, size_t length) {
    const uint64_t odd = 0x9e3779b97f4a7c15U;
    uint64_t hash = parent;
    for (size_t at = 0; at < length; at += sizeof hash)
        hash = ((hash << 29 | hash >> 35) ^ label_text_word(text, at)) * odd;
    return (uint32_t)((hash ^ hash >> 32) * odd >> 32);
}

/* These return the path that has this very text, or NULL. */
static OS_INLINE CaptureLabelPath *label_path_find_hashed(const RecordMap *paths, uint32_t hash,
                                                          uint32_t parent, const void *text,
                                                          size_t length) {
    uint32_t probes = 0;
    for (CaptureLabelPath *path; (path = record_map_next(paths, hash, &probes));) {
        if (path->parent != parent || path->length != length)
            continue;
        size_t at = 0;
        while (at < length && label_text_word(path + 1, at) == label_text_word(text, at))
            at += sizeof(uint64_t);
        if (at >= length)
            return path;
    }
    return NULL;
}

static OS_INLINE CaptureLabelPath *label_path_find(const RecordMap *paths, uint32_t parent,
                                                   const void *text, size_t length) {
    return label_path_find_hashed(paths, label_path_hash(parent, text, length), parent, text,
                                  length);
}

/* For a label that label_path_find() did not find. `open` has the root and then the paths of the
 * `depth` regions around the label. `is_exact` says whether the path has the label's own text.
 * Returns NULL if nothing can be pinned any more. */
CaptureLabelPath *label_path_place(LabelStore *store, CaptureLabelPath *const *open, uint32_t depth,
                                   const CaptureBlock *label, bool *is_exact);

/* Returns the path that counts the queue's submissions, or NULL as above. */
CaptureLabelPath *label_path_of_submissions(LabelStore *store);

#endif
