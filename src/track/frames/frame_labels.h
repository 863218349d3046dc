/* Finds the labels that end frames: those that match --frame-label, and the marker that
 * GPUNAMES_FRAME inserts. Any thread may call these. */
#ifndef GPUNAMES_TRACK_FRAMES_FRAME_LABELS_H
#define GPUNAMES_TRACK_FRAMES_FRAME_LABELS_H

#include "base/list.h"
#include "track/frames/ends.h"
#include "track/labels.h"

/* include/gpunames.h has the same text, and programs are built with it. It must never change. */
#define FRAME_MARKER_TEXT "gpunames: end of frame"

typedef LIST_OF(FrameEnd) FrameEndList;

/* The first glob that is not empty holds for the whole process. One thread may call it at a time.
 */
void frame_labels_set_glob(const char *glob);

static inline bool frame_labels_have_glob(void) {
    return atomic_get32(&capture_header->frame_flags) & CAPTURE_FRAMES_HAVE_GLOB;
}

static inline bool label_is_frame_marker(const Label *label) {
    return label->length == sizeof FRAME_MARKER_TEXT - 1 &&
           memcmp(label->text, FRAME_MARKER_TEXT, label->length) == 0;
}

/* Whether a queue label ends a frame. It is inserted, or if NULL ends the innermost of `open`. Of
 * nested labels that match, only the outermost counts. */
bool frame_labels_find_on_queue(uint64_t queue, const LabelList *open, const Label *inserted,
                                FrameEnd *end);

/* Appends the ends in a command buffer, which is submitted inside the labels of the two stacks. */
void frame_labels_find_in_commands(uint64_t queue, const LabelList *queue_labels,
                                   const LabelList *command_labels, const LabelList *recording,
                                   FrameEndList *found);

#endif
