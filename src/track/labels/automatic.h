/* Automatic regions in a recording: those that gpunames puts around a pass or a dispatch.
 *
 * Such a region is added only when it is over, around the labels that the program has recorded
 * meanwhile. So it is never among the list's open labels, and no message shows it. Regions must
 * nest, and the program's keep their true extent. So where one of those begins or ends inside an
 * automatic region, the automatic one is split there, and its later parts are "(continued)".
 *
 * The owner of the list keeps other threads out. */
#ifndef GPUNAMES_TRACK_LABELS_AUTOMATIC_H
#define GPUNAMES_TRACK_LABELS_AUTOMATIC_H

#include "base/list.h"
#include "capture/format_automatic.h"
#include "track/labels.h"

/* Zero is ready for automatic_region_name(). One serves for region after region. */
typedef struct AutomaticRegion {
    Text text;
    bool is_continued;
    /* The state of the list where the region started. */
    size_t offset;
    uint32_t count;
    int64_t depth;
    /* Set by automatic_region_add(). For each label from the region's begin to its last end, the
     * moment that it stands at: 0 is the region's start, N is the Nth label that the program
     * recorded in it, and one more is its end. */
    LIST_OF(uint32_t) moments;
} AutomaticRegion;

/* Starts the next region's text. The caller appends the name to `text`. */
void automatic_region_name(AutomaticRegion *region, enum CaptureAutomatic kind);
/* Says that the name is not the program's. */
void automatic_region_set_unnamed(AutomaticRegion *region);
/* Notes that the region starts at the end of the list as it is now. */
void automatic_region_start(AutomaticRegion *region, const LabelList *list, bool is_continued);
/* How many labels automatic_region_add() would add. */
uint32_t automatic_region_label_count(const AutomaticRegion *region, const LabelList *list);
/* Ends the region, and puts it into the list. On failure the list is unchanged. */
bool automatic_region_add(AutomaticRegion *region, LabelList *list);
void automatic_region_free(AutomaticRegion *region);

#endif
