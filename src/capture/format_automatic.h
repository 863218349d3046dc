/* Automatic labels, which gpunames puts around a program's passes and dispatches. The rules of
 * format.h hold here too.
 *
 * The text of such a label starts with a NUL, which no label of a program has, and a byte of
 * traits. So it is counted, timed and packed like any other, and never shares a path with one. */
#ifndef GPUNAMES_CAPTURE_FORMAT_AUTOMATIC_H
#define GPUNAMES_CAPTURE_FORMAT_AUTOMATIC_H

#include "base/bytes.h"

#include <stdint.h>

/* The traits are one kind and any flags. They stay below '0', so no pattern folds them. */
enum CaptureAutomatic {
    CAPTURE_AUTOMATIC_PASS = 1,
    CAPTURE_AUTOMATIC_DISPATCH = 2,
    CAPTURE_AUTOMATIC_RAYS = 3,
    CAPTURE_AUTOMATIC_COPIES = 4,
    CAPTURE_AUTOMATIC_BUILDS = 5,
    CAPTURE_AUTOMATIC_KIND_MASK = 0x0f,
    /* The program gave no name. The numbers in the text, such as a hash, are all that tells it from
     * others. */
    CAPTURE_AUTOMATIC_UNNAMED = 0x10,
};

enum {
    CAPTURE_AUTOMATIC_PREFIX = 2 /* bytes */
};

static inline bool capture_label_is_automatic(const char *text, size_t length) {
    return length >= CAPTURE_AUTOMATIC_PREFIX && text[0] == '\0';
}

/* Takes the prefix off a label's text, and returns the traits. They are 0 for a program's label. */
static inline uint8_t capture_take_automatic(Bytes *text) {
    uint8_t prefix[CAPTURE_AUTOMATIC_PREFIX] = {0};
    if (capture_label_is_automatic(text->data, text->size))
        bytes_take(text, prefix, sizeof prefix);
    return prefix[1];
}

#endif
