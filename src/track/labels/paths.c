#include "track/labels/paths.h"
#include "base/pattern.h"
#include "base/text.h"
#include "capture/space.h"

#define OTHERS_TEXT "(other labels)"
#define CUT_MARK "..."

/* How much of the room may be in use when a path is added, in percent. The outermost numbered
 * labels are refused first, since each repeats all that is inside it. So "Frame 8812" folds while
 * the "Material 12" in it still finds room. */
static const unsigned numbered_limits[] = {25, 45, 54, 60};

enum {
    MOST_NUMBERED_DEPTH = sizeof numbered_limits / sizeof *numbered_limits - 1,
    INSIDE_NUMBERED_LIMIT = 68,
    /* Texts that change without a number never fold. So a parent that has very many is refused
     * more, and a label that first comes an hour later still finds room under another. */
    CROWDED_LIMIT = 72,
    PLAIN_LIMIT = 84,
    FOLDED_LIMIT = 95,
};

typedef struct NewPath {
    CaptureLabelPath *parent;
    Bytes text;
    uint32_t color;
    bool is_numbered; /* The label has a number, and `text` has it too unless it is folded. */
    bool is_folded;
    unsigned limit;
} NewPath;

static CaptureLabelPath *add(LabelStore *store, NewPath wanted) {
    bool is_timed = atomic_get32(&capture_header->options) & CAPTURE_OPTION_GPU_TIME;
    size_t size = sizeof(CaptureLabelPath) + wanted.text.size +
                  (is_timed ? sizeof(CaptureRecord) + sizeof(CaptureLabelTimes) : 0);
    if (!label_room_take(LABEL_ROOM_PATHS, size, wanted.limit))
        return NULL;

    CaptureLabelPath *parent = wanted.parent;
    if ((!wanted.is_numbered || wanted.is_folded) && parent->patterns_inside < UINT8_MAX)
        parent->patterns_inside++;
    CaptureLabelPath path = {
        .parent = parent->id,
        .color = wanted.color,
        .length = (uint16_t)wanted.text.size,
        .numbered_depth = (uint16_t)(parent->numbered_depth + wanted.is_numbered),
        .has_number = parent->has_number || (wanted.is_numbered && !wanted.is_folded)};
    return label_record_pin(&store->paths,
                            label_path_hash(path.parent, wanted.text.data, wanted.text.size),
                            (LabelRecord){.kind = CAPTURE_RECORD_LABEL_PATH,
                                          .fixed = &path,
                                          .fixed_size = sizeof path,
                                          .id = &path.id,
                                          .rest = wanted.text.data,
                                          .rest_size = wanted.text.size});
}

/* Finds or adds a path that stands for labels with other texts than its own. */
static CaptureLabelPath *stand_in(LabelStore *store, NewPath wanted, uint16_t flag) {
    char padded[CAPTURE_MAX_PATH_TEXT + 8];
    size_t length = wanted.text.size;
    if (length > CAPTURE_MAX_PATH_TEXT) {
        length = utf8_cut(wanted.text.data, length, CAPTURE_MAX_PATH_TEXT - strlen(CUT_MARK));
        memcpy(padded + length, CUT_MARK, sizeof CUT_MARK);
        wanted.text.size = length + strlen(CUT_MARK);
    }
    wanted.text.data = memcpy(padded, wanted.text.data, length);
    memset(padded + wanted.text.size, 0, 8);

    CaptureLabelPath *path =
        label_path_find(&store->paths, wanted.parent->id, padded, wanted.text.size);
    if (!path)
        path = add(store, wanted);
    if (path)
        path->flags |= flag;
    return path;
}

/* The pattern lasts until the next call. */
static NewPath folded_path(LabelStore *store, CaptureLabelPath *parent, Bytes text,
                           uint32_t color) {
    if (store->pattern.failed)
        text_free(&store->pattern);
    text_clear(&store->pattern);
    pattern_append(&store->pattern, text);
    if (store->pattern.failed)
        capture_note_fault(CAPTURE_FAULT_OUT_OF_MEMORY);

    Bytes pattern = {.data = text_string(&store->pattern), .size = store->pattern.length};
    bool is_numbered = pattern.size != text.size || memcmp(pattern.data, text.data, text.size) != 0;
    bool is_summary = is_numbered || parent->numbered_depth || parent->flags & CAPTURE_PATH_OTHERS;
    return (NewPath){.parent = parent,
                     .text = pattern,
                     .color = color,
                     .is_numbered = is_numbered,
                     .is_folded = true,
                     .limit = parent->has_number                     ? INSIDE_NUMBERED_LIMIT
                              : parent->patterns_inside == UINT8_MAX ? CROWDED_LIMIT
                              : is_summary                           ? FOLDED_LIMIT
                                                                     : PLAIN_LIMIT};
}

static CaptureLabelPath *place_folded(LabelStore *store, CaptureLabelPath *parent, Bytes text,
                                      uint32_t color) {
    NewPath folded = folded_path(store, parent, text, color);
    bool differs = folded.is_numbered || text.size > CAPTURE_MAX_PATH_TEXT;
    return stand_in(store, folded, differs ? CAPTURE_PATH_FOLDED : 0);
}

/* A label that finds no room in "Object 7" counts in "Object *", so that a folded tree is true. */
static CaptureLabelPath *place_in_patterns(LabelStore *store, CaptureLabelPath *const *open,
                                           uint32_t depth, Bytes text, uint32_t color) {
    uint32_t at = depth;
    while (open[at]->has_number)
        at--;
    CaptureLabelPath *parent = open[at];
    while (parent && at++ < depth) {
        Bytes outer = {.data = (const char *)(open[at] + 1), .size = open[at]->length};
        parent = place_folded(store, parent, outer, open[at]->color);
    }

    CaptureLabelPath *path = parent ? place_folded(store, parent, text, color) : NULL;
    if (path) {
        parent->flags |= CAPTURE_PATH_MOVED_INSIDE;
        open[depth]->flags |= CAPTURE_PATH_MOVED_INSIDE;
    }
    return path;
}

static CaptureLabelPath *place_among_others(LabelStore *store, CaptureLabelPath *root,
                                            CaptureLabelPath *parent) {
    NewPath others = {.parent = parent, .text = bytes_of(OTHERS_TEXT), .limit = LABEL_ROOM_FULL};
    CaptureLabelPath *path = stand_in(store, others, CAPTURE_PATH_OTHERS);
    if (path)
        return path;

    parent->flags |= CAPTURE_PATH_LACKS_INSIDE;
    others.parent = root;
    others.limit = LABEL_ROOM_ALWAYS;
    return stand_in(store, others, CAPTURE_PATH_OTHERS);
}

CaptureLabelPath *label_path_place(LabelStore *store, CaptureLabelPath *const *open, uint32_t depth,
                                   const CaptureBlock *label, bool *is_exact) {
    CaptureLabelPath *parent = open[depth];
    Bytes text = {.data = (const char *)(label + 1), .size = capture_block_length(label)};
    NewPath folded = folded_path(store, parent, text, label->aux);
    NewPath exact = folded;
    exact.text = text;
    exact.is_folded = false;
    if (exact.is_numbered)
        exact.limit =
            numbered_limits[parent->numbered_depth < MOST_NUMBERED_DEPTH ? parent->numbered_depth
                                                                         : MOST_NUMBERED_DEPTH];
    bool is_long = text.size > CAPTURE_MAX_PATH_TEXT;
    CaptureLabelPath *path = is_long ? NULL : add(store, exact);
    *is_exact = path != NULL;

    if (!path && (folded.is_numbered || is_long))
        path = stand_in(store, folded, CAPTURE_PATH_FOLDED);
    if (!path && parent->has_number)
        path = place_in_patterns(store, open, depth, text, label->aux);
    return path ? path : place_among_others(store, open[0], parent);
}

CaptureLabelPath *label_path_of_submissions(LabelStore *store) {
    if (!store->submissions)
        store->submissions = add(store, (NewPath){.parent = &store->roots[CAPTURE_ROOT_SUBMISSIONS],
                                                  .text = bytes_of(""),
                                                  .limit = LABEL_ROOM_ALWAYS});
    return store->submissions;
}
