#include "analysis/budgets/region_times.h"
#include "analysis/labels/labels.h"
#include "base/glob.h"
#include "base/hash.h"

/* The path may be given without its outer labels. */
static bool matches_path(const char *glob, const char *path) {
    while (!glob_matches(glob, path)) {
        path = strchr(path, '/');
        if (!path++)
            return false;
    }
    return true;
}

static Measure measure_times(const LabelTimes *times, Statistic statistic, Arena *arena) {
    /* More than this many untimed regions in a hundred could decide the result alone. */
    static const unsigned most_untimed[STATISTIC_COUNT] = {
        [STATISTIC_MEDIAN] = 50, [STATISTIC_MEAN] = 5, [STATISTIC_P95] = 5, [STATISTIC_P99] = 1};
    Text untimed = {0};
    if (times)
        label_times_describe_untimed(times, &untimed);
    const char *reason = untimed.length ? arena_string(arena, untimed.bytes) : "it was not timed";
    text_free(&untimed);
    if (!times || !times->timed)
        return (Measure){.problem = reason};

    uint64_t error = 0;
    uint64_t value = statistic == STATISTIC_MEAN    ? times->total / times->timed
                     : statistic == STATISTIC_WORST ? times->max
                     : statistic == STATISTIC_P95   ? label_times_percentile(times, 95, &error)
                     : statistic == STATISTIC_P99   ? label_times_percentile(times, 99, &error)
                                                    : label_times_percentile(times, 50, &error);
    Measure measure = {.value = value,
                       .low = value - error,
                       .high = value + error,
                       .doubt = "the histogram of its times is too coarse to tell",
                       .is_summary = times->summary.count > 0};
    if (times->untimed_count * 100 >
        (times->timed + times->untimed_count) * most_untimed[statistic]) {
        measure.high = UINT64_MAX;
        measure.doubt = reason;
    }
    return measure;
}

void region_times_make(RegionTimes *times, const Recording *recording, const Budget *budget,
                       Arena *arena) {
    const char *glob = budget->fields[BUDGET_LABEL];
    *times = (RegionTimes){.problem = "it matches no region"};
    if (!(recording_options(recording) & CAPTURE_OPTION_GPU_TIME)) {
        times->problem = "the run had no --gpu-time";
        return;
    }
    LabelTree tree;
    bool names_a_number = strpbrk(glob, "0123456789") != NULL;
    label_tree_make(&tree, recording, EVERY_FRAME, names_a_number ? LABELS_EXACT : LABELS_FOLDED);
    for (size_t i = 0; i < tree.nodes.count; i++) {
        const LabelNode *node = &tree.nodes.items[i];
        const char *text = node->text.data;
        RegionTime time = {.parent = node->parent,
                           .measure = measure_times(node->times, budget->statistic, arena)};
        time.path = node->parent == NOT_FOUND
                        ? arena_string(arena, text)
                        : arena_printf(arena, "%s/%s", times->list.items[node->parent].path, text);
        time.key = hash_bytes(time.path, strlen(time.path)) << 2 | (uint64_t)node->kind << 1 | 1;
        id_map_add(&times->index_of_key, time.key, i);
        time.is_matched = node->count > node->inserts && matches_path(glob, time.path);
        if (time.is_matched)
            times->problem = NULL;
        *LIST_PUSH(times->list) = time;
    }
    if (!times->problem && tree.is_cut)
        times->problem = "some labels could not be read";
    label_tree_free(&tree);
}

void region_times_free(RegionTimes *times) {
    free(times->list.items);
    id_map_free(&times->index_of_key);
}

const RegionTime *region_times_find(const RegionTimes *times, const RegionTime *like) {
    size_t index = id_map_find(&times->index_of_key, like->key);
    return index == NOT_FOUND ? NULL : &times->list.items[index];
}
