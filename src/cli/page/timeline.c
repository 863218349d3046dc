/* Spans, frames and the tree of labels. */
#include "analysis/labels/main_nodes.h"
#include "analysis/spans.h"
#include "base/units.h"
#include "cli/output/label_json.h"
#include "cli/page/parts.h"
#include "cli/page/threads.h"
#include "model/object.h"

enum {
    MOST_SPANS = 100000,
    MOST_FRAMES = 20000,
    /* The timeline of such a run is cut anyway, and its page has much else to load. */
    LONG_RUN_FRAMES = 10 * MOST_FRAMES,
    MOST_SPANS_OF_A_LONG_RUN = 40000,
    MOST_LABELS = 5000,
    /* "Cascade 0" and "Cascade 1" are worth a row each, but not each frame's number. */
    MOST_UNFOLDED_LABELS = 64,
};

typedef struct SpanWriter {
    Json *json;
    IdMap track_index;
    LIST_OF(Span) tracks; /* the first of each */
    Interner texts;
} SpanWriter;

/* The spans are gathered first, as only their count tells which are the latest. */
typedef struct SpanList {
    LIST_OF(Span) spans;
    Interner texts;
} SpanList;

static void gather_span(void *context, const Span *span) {
    SpanList *list = context;
    size_t text = intern(&list->texts, 0, span->text.data, span->text.size);
    Span *copy = LIST_PUSH(list->spans);
    *copy = *span;
    copy->text.data = list->texts.keys.items[text].text;
}

static void write_span(SpanWriter *writer, const Span *span) {
    size_t track = id_map_add(&writer->track_index,
                              process_id_of(span->process, span->queue) * TRACK_COUNT + span->track,
                              writer->tracks.count);
    if (track == writer->tracks.count)
        *LIST_PUSH(writer->tracks) = *span;
    Json *json = writer->json;
    json_array(json, NULL);
    json_number(json, NULL, track);
    json_number(json, NULL, span->depth);
    json_number(json, NULL,
                intern(&writer->texts, (uint64_t)span->is_automatic << 32 | span->color,
                       span->text.data, span->text.size));
    json_number(json, NULL, span->frame);
    json_number(json, NULL, span->begin_ns);
    json_number_or_null(json, NULL, span->duration_ns, !span->is_instant);
    json_end_array(json);
}

static void write_tables(Json *json, const SpanWriter *writer) {
    Text queue = {0};
    json_array(json, "tracks");
    for (size_t i = 0; i < writer->tracks.count; i++) {
        const Span *first = &writer->tracks.items[i];
        text_clear(&queue);
        queue_title(first->process, first->queue, &queue);
        json_object(json, NULL);
        json_number(json, "id", process_id_of(first->process, first->queue));
        json_number(json, "process", first->process->number);
        json_string(json, "queue", must_string(&queue));
        json_number(json, "order", first->track);
        json_string(json, "title", track_words[first->track].title);
        json_end_object(json);
    }
    json_end_array(json);
    text_free(&queue);
    json_array(json, "span_texts");
    for (size_t i = 0; i < writer->texts.keys.count; i++) {
        char color[8];
        color_text((uint32_t)writer->texts.keys.items[i].number, color);
        json_array(json, NULL);
        json_string(json, NULL, writer->texts.keys.items[i].text);
        json_string(json, NULL, color);
        json_bool(json, NULL, writer->texts.keys.items[i].number >> 32);
        json_end_array(json);
    }
    json_end_array(json);
}

/* Counting the spans of skipped records would take too long, so the note then gives no total. */
static size_t limit_spans(Page *page, size_t count, size_t most, bool has_skipped) {
    if (!has_skipped)
        return page_limit(page, "timeline", count, most, "latest", "timeline event");
    size_t shown = count < most ? count : most;
    page_leaves_out(page, "timeline", "the page has the latest %s; the exports have all",
                    counted(shown, "timeline event").text);
    return shown;
}

static int compare_ends(const void *left, const void *right) {
    const Span *a = left;
    const Span *b = right;
    return COMPARE(a->begin_ns + a->duration_ns, b->begin_ns + b->duration_ns);
}

static void write_spans(Page *page) {
    Json *json = page->json;
    const Recording *recording = page->recording;
    SpanList list = {0};
    bool has_skipped = false;
    SpanTotals totals = {0};
    size_t most = MOST_SPANS;
    for (size_t i = 0; i < recording->processes.count; i++)
        if (recording->processes.items[i]->header.frames > LONG_RUN_FRAMES)
            most = MOST_SPANS_OF_A_LONG_RUN;
    for (size_t i = 0; i < recording->processes.count; i++) {
        const Process *process = recording->processes.items[i];
        SpanStart start = spans_find_latest(process, most);
        has_skipped |= start.skipped > 0;
        spans_scan_from(process, start, gather_span, &list, &totals);
    }

    size_t count = list.spans.count;
    SpanWriter writer = {.json = json};
    size_t first = count - limit_spans(page, count, most, has_skipped);
    /* Processes may have run side by side. */
    if (first && recording->processes.count > 1)
        LIST_SORT(list.spans, compare_ends);
    bool is_cut = first < count && (first || has_skipped);
    json_number(json, "spans_from_ns", is_cut ? list.spans.items[first].begin_ns : 0);
    json_array(json, "spans");
    for (size_t i = first; i < count; i++)
        write_span(&writer, &list.spans.items[i]);
    free(list.spans.items);
    interner_free(&list.texts);
    json_end_array(json);
    write_tables(json, &writer);
    Text fit = {0};
    clock_fit_describe(&totals.clock, &fit);
    json_string(json, "clock", must_string(&fit));
    json_number(json, "untimed_regions", totals.untimed_regions);
    text_free(&fit);
    id_map_free(&writer.track_index);
    free(writer.tracks.items);
    interner_free(&writer.texts);
}

/* These are the latest of the process that has most. The Frames view has the others. */
static void write_frames(Json *json, const Recording *recording) {
    const Process *process = recording->processes.items[0];
    for (size_t i = 1; i < recording->processes.count; i++)
        if (recording->processes.items[i]->presents.count > process->presents.count)
            process = recording->processes.items[i];
    size_t count = process->presents.count;
    json_array(json, "frames");
    for (size_t i = count > MOST_FRAMES ? count - MOST_FRAMES : 0; i < count; i++) {
        uint64_t begin;
        uint64_t end;
        if (!frame_span(process, i, &begin, &end))
            continue;
        json_array(json, NULL);
        json_number(json, NULL, process->presents.items[i].frame);
        json_number(json, NULL, begin);
        json_number(json, NULL, end);
        json_end_array(json);
    }
    json_end_array(json);
}

static void write_labels(Page *page) {
    Json *json = page->json;
    Recording *recording = page->recording;
    LabelTree tree;
    Text remark = {0};
    size_t paths = 0;
    for (size_t i = 0; i < recording->processes.count; i++)
        paths += recording->processes.items[i]->labels.paths.count;
    label_tree_make(&tree, recording, EVERY_FRAME,
                    paths > MOST_UNFOLDED_LABELS ? LABELS_BRIEF : LABELS_AS_RECORDED);
    label_tree_note(&tree, recording);
    page_limit(page, "timeline", tree.nodes.count, MOST_LABELS, "outermost", "label path");
    bool *is_shown = label_tree_main_nodes(&tree, MOST_LABELS);
    json_array(json, "labels");
    for (size_t i = 0; i < tree.nodes.count; i++) {
        const LabelNode *node = &tree.nodes.items[i];
        if (!is_shown[i])
            continue;
        text_clear(&remark);
        label_node_describe(node, &remark);
        json_object(json, NULL);
        json_text(json, "text", node->text);
        json_number(json, "depth", node->depth);
        json_string(json, "remark", must_string(&remark));
        json_label(json, node);
        json_end_object(json);
    }
    free(is_shown);
    json_end_array(json);
    text_free(&remark);
    label_tree_free(&tree);
}

void page_timeline(Page *page, const FrameTimes *times) {
    write_spans(page);
    uint64_t calls_from_ns = page_threads(page, times);
    json_number(page->json, "calls_from_ns", calls_from_ns);
    write_frames(page->json, page->recording);
    write_labels(page);
}
