#include "track/frames/frame_labels.h"
#include "base/glob.h"
#include "base/hash.h"
#include "base/text.h"
#include "capture/format_automatic.h"
#include "track/settings.h"

enum {
    /* A longer label is matched by its start. */
    LONGEST_MATCHED = 1023
};

static Setting_GLOB frame_glob;

void frame_labels_set_glob(const char *glob) {
    if (!*glob || frame_labels_have_glob())
        return;
    memcpy(frame_glob, glob, strnlen(glob, sizeof frame_glob - 1) + 1);
    atomic_or32(&capture_header->frame_flags, CAPTURE_FRAMES_HAVE_GLOB);
}

static bool matches(const Label *label) {
    if (!frame_labels_have_glob() || capture_label_is_automatic(label->text, label->length))
        return false;
    char text[LONGEST_MATCHED + 1];
    size_t length = utf8_cut(label->text, label->length, LONGEST_MATCHED);
    memcpy(text, label->text, length);
    text[length] = '\0';
    return glob_matches(frame_glob, text);
}

/* Returns the depth of the outermost open label that matches, or UINT32_MAX. */
static uint32_t find_outermost(const LabelList *stack, Label *label) {
    for (uint32_t depth = 0; depth < stack->open_count; depth++) {
        *label = label_list_open_at(stack, depth);
        if (matches(label))
            return depth;
    }
    return UINT32_MAX;
}

/* A label with a number in it, such as "Frame 12", tells its frame from the others. */
static FrameEnd end_of(uint64_t place, const Label *label) {
    FrameEnd end = {.source = CAPTURE_FRAME_LABEL, .place = place};
    for (size_t i = 0; i < label->length && !end.has_id; i++)
        end.has_id = label->text[i] >= '0' && label->text[i] <= '9';
    end.id = hash_bytes(label->text, label->length);
    return end;
}

bool frame_labels_find_on_queue(uint64_t queue, const LabelList *open, const Label *inserted,
                                FrameEnd *end) {
    Label outermost = {0};
    uint32_t depth = find_outermost(open, &outermost);
    if (inserted ? depth != UINT32_MAX || !matches(inserted) : depth != label_list_depth(open) - 1)
        return false;
    /* A queue's own labels are another place than those of its command buffers. */
    *end = end_of(~queue, inserted ? inserted : &outermost);
    return true;
}

void frame_labels_find_in_commands(uint64_t queue, const LabelList *queue_labels,
                                   const LabelList *command_labels, const LabelList *recording,
                                   FrameEndList *found) {
    Label frame = {0};
    bool may_match = find_outermost(queue_labels, &frame) == UINT32_MAX;
    uint32_t frame_depth = find_outermost(command_labels, &frame);
    uint32_t depth = label_list_depth(command_labels);
    for (size_t at = 0; at < recording->blocks.length;) {
        const CaptureBlock *block = (const void *)(recording->blocks.bytes + at);
        Label label = {.text = (const char *)(block + 1), .length = capture_block_length(block)};
        unsigned kind = capture_block_kind(block);
        bool is_outside = may_match && frame_depth == UINT32_MAX;
        at += capture_block_size(label.length);
        if (kind == CAPTURE_BLOCK_LABEL_BEGIN) {
            if (is_outside && matches(&label)) {
                frame = label;
                frame_depth = depth;
            }
            depth++;
        } else if (kind == CAPTURE_BLOCK_LABEL_END && depth && --depth == frame_depth) {
            frame_depth = UINT32_MAX;
            if (may_match)
                LIST_APPEND(*found, end_of(queue, &frame));
        } else if (kind == CAPTURE_BLOCK_LABEL_INSERT && label_is_frame_marker(&label)) {
            LIST_APPEND(*found, (FrameEnd){.source = CAPTURE_FRAME_MARKER, .place = queue});
        } else if (kind == CAPTURE_BLOCK_LABEL_INSERT && is_outside && matches(&label)) {
            LIST_APPEND(*found, end_of(queue, &label));
        }
    }
}
