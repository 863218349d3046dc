#include "cli/output/label_json.h"

static void json_times(Json *json, const LabelTimes *times) {
    json_object(json, "gpu_ns");
    json_number(json, "total", times->total);
    json_number_or_null(json, "self", times->self, times->has_self);
    json_number(json, "min", times->min);
    json_number(json, "median", times->median);
    json_number(json, "p95", times->p95);
    json_number(json, "max", times->max);
    json_end_object(json);
}

/* It is apart from the times, whose fields are all durations of regions. */
static void json_errors(Json *json, const LabelTimes *times) {
    json_object(json, "error_ns");
    json_number(json, "median", times->median_error);
    json_number(json, "p95", times->p95_error);
    json_end_object(json);
}

void json_label(Json *json, const LabelNode *node) {
    const LabelTimes *times = node->times;
    json_string(json, "kind", label_kind_words[node->kind]);
    json_bool(json, "automatic", node->automatic);
    json_string(json, "automatic_kind", automatic_word(node->automatic));
    json_number(json, "count", node->count);
    json_number(json, "inserted", node->inserts);
    char color[8];
    color_text(node->color, color);
    json_string(json, "color", *color ? color : NULL);
    if (times && times->timed)
        json_times(json, times);
    else
        json_null(json, "gpu_ns");
    if (times && (times->median_error || times->p95_error))
        json_errors(json, times);
    else
        json_null(json, "error_ns");
    json_bool(json, "summary", node->is_summary);
    json_string(json, "stands_for",
                node->is_others   ? "others"
                : node->is_folded ? "pattern"
                                  : NULL);
    json_number(json, "timed", times ? times->timed : 0);
    json_object(json, "untimed");
    for (CaptureUntimed reason = 0; times && reason < CAPTURE_UNTIMED_END; reason++)
        if (times->untimed[reason])
            json_number(json, untimed_words(reason).key, times->untimed[reason]);
    json_end_object(json);
}
