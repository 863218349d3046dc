#include "analysis/budgets/budgets.h"
#include "analysis/budgets/frame_time.h"
#include "analysis/budgets/highest.h"
#include "analysis/budgets/region_times.h"
#include "analysis/gates.h"

typedef struct Judge {
    const Recording *runs[2]; /* The baseline, BEFORE, may be NULL. */
    RunFrames frames[2];
    Arena *arena;
} Judge;

static uint64_t limit_from(const Budget *budget, uint64_t baseline) {
    double added = budget->limit_kind == LIMIT_PERCENT ? (double)baseline * budget->amount / 100
                                                       : budget->amount;
    /* 110% of 10 is 11, though not quite in binary. */
    uint64_t whole = added < 1e18 ? (uint64_t)(added + 1e-6) : UINT64_MAX;
    return budget->limit_kind == LIMIT_ABSOLUTE ? whole : add_capped(baseline, whole);
}

static const char *find_baseline_problem(const Judge *judge, const Measure *before) {
    if (!judge->runs[BEFORE])
        return "its limit is relative, and there is no --baseline";
    if (!gates_can_judge(judge->runs[BEFORE]))
        return "the baseline was not recorded whole";
    return before->problem ? arena_printf(judge->arena, "in the baseline, %s", before->problem)
                           : NULL;
}

static BudgetResult compare(const Judge *judge, const Budget *budget, const Measure measures[2]) {
    const Measure *before = &measures[BEFORE];
    const Measure *after = &measures[AFTER];
    bool is_relative = budget->limit_kind != LIMIT_ABSOLUTE;
    const char *baseline_problem = find_baseline_problem(judge, before);
    BudgetResult result = {.budget = budget,
                           .outcome = BUDGET_NOT_JUDGED,
                           .value = after->value,
                           .most = after->high,
                           .limit = limit_from(budget, before->value),
                           .baseline = before->value,
                           .has_value = !after->problem,
                           .has_limit = !is_relative || !baseline_problem,
                           .has_baseline = !baseline_problem,
                           .has_grown = !baseline_problem && after->value > before->value,
                           .is_summary = after->is_summary || (is_relative && before->is_summary)};
    if (!result.has_value || !result.has_limit)
        result.reason = after->problem ? after->problem : baseline_problem;
    else if (after->low > limit_from(budget, before->high))
        result.outcome = BUDGET_EXCEEDED;
    else if (after->high > limit_from(budget, before->low))
        result.reason = after->high > after->low
                            ? after->doubt
                            : arena_printf(judge->arena, "in the baseline, %s", before->doubt);
    else if (!gates_can_judge(judge->runs[AFTER]))
        result.reason = "the run was not recorded whole";
    else
        result.outcome = BUDGET_HOLDS;
    return result;
}

static BudgetResult judge_objects(const Judge *judge, const Budget *budget) {
    Highest highest[2] = {0};
    for (int side = BEFORE; side <= AFTER; side++)
        if (judge->runs[side])
            highest[side] = highest_find(judge->runs[side], budget);
    BudgetResult result =
        compare(judge, budget, (Measure[]){highest[BEFORE].measure, highest[AFTER].measure});
    uint64_t at_ns = highest[AFTER].at_ns;
    if (result.has_value)
        result.moment = arena_printf(judge->arena, "%.6fs", (double)(at_ns + 999) / 1e9);
    if (result.outcome != BUDGET_EXCEEDED)
        return result;
    ObjectList objects[2] = {0};
    for (int side = result.has_grown ? BEFORE : AFTER; side <= AFTER; side++)
        objects[side] = highest_objects(judge->runs[side], budget, &highest[side]);
    difference_make(&result.objects, objects, MATCH_FUNCTION);
    free(objects[BEFORE].items);
    free(objects[AFTER].items);
    return result;
}

static int compare_parts(const void *left, const void *right) {
    return COMPARE(growth(((const TimePart *)right)->ns), growth(((const TimePart *)left)->ns));
}

static Measure measure_before(const RegionTimes *before, const RegionTime *after) {
    const RegionTime *found = region_times_find(before, after);
    return found ? found->measure
                 : (Measure){.problem =
                                 before->problem ? before->problem : "there is no such region"};
}

/* A failure counts before what cannot be judged, and then the one nearest its limit. */
static bool is_worse(const BudgetResult *a, const BudgetResult *b) {
    static const int ranks[] = {[BUDGET_NOT_JUDGED] = 1, [BUDGET_EXCEEDED] = 2};
    if (a->outcome != b->outcome)
        return ranks[a->outcome] > ranks[b->outcome];
    return (double)a->value * (double)b->limit > (double)b->value * (double)a->limit;
}

static BudgetResult judge_regions(const Judge *judge, const Budget *budget) {
    RegionTimes times[2] = {0};
    for (int side = BEFORE; side <= AFTER; side++)
        if (judge->runs[side])
            region_times_make(&times[side], judge->runs[side], budget, judge->arena);
    const RegionTime *list = times[AFTER].list.items;
    size_t count = times[AFTER].problem ? 0 : times[AFTER].list.count;
    Measure none = {.problem = times[AFTER].problem ? times[AFTER].problem : ""};
    BudgetResult result = compare(judge, budget, (Measure[]){none, none});
    size_t worst = NOT_FOUND;
    for (size_t i = 0; i < count; i++) {
        if (!list[i].is_matched)
            continue;
        BudgetResult one = compare(
            judge, budget, (Measure[]){measure_before(&times[BEFORE], &list[i]), list[i].measure});
        one.label = list[i].path;
        if (worst == NOT_FOUND || is_worse(&one, &result)) {
            result = one;
            worst = i;
        }
    }
    for (size_t i = 0; i < count && result.outcome == BUDGET_EXCEEDED; i++)
        if (list[i].parent == worst && !list[i].measure.problem)
            *LIST_PUSH(result.parts) = (TimePart){
                .name = list[i].path,
                .ns = {result.has_grown ? measure_before(&times[BEFORE], &list[i]).value : 0,
                       list[i].measure.value}};
    LIST_SORT(result.parts, compare_parts);
    region_times_free(&times[BEFORE]);
    region_times_free(&times[AFTER]);
    return result;
}

static BudgetResult judge_frames(Judge *judge, const Budget *budget) {
    FrameTime times[2] = {0};
    for (int side = BEFORE; side <= AFTER; side++)
        if (judge->runs[side])
            times[side] =
                frame_time_find(judge->runs[side], &judge->frames[side], budget->statistic);
    BudgetResult result =
        compare(judge, budget, (Measure[]){times[BEFORE].measure, times[AFTER].measure});
    if (result.outcome != BUDGET_EXCEEDED)
        return result;
    for (int side = result.has_grown ? BEFORE : AFTER; side <= AFTER; side++)
        frame_time_explain(&times[side]);
    for (int part = 0; part < FRAME_PART_COUNT; part++)
        *LIST_PUSH(result.parts) =
            (TimePart){.name = frame_part_phrase(part),
                       .ns = {times[BEFORE].parts[part], times[AFTER].parts[part]}};
    LIST_SORT(result.parts, compare_parts);
    return result;
}

void budgets_judge(BudgetResults *results, const Budgets *budgets, const Recording *recording,
                   const Recording *baseline) {
    *results = (BudgetResults){0};
    Judge judge = {.runs = {[BEFORE] = baseline, [AFTER] = recording}, .arena = &results->arena};
    for (size_t i = 0; i < budgets->list.count; i++) {
        const Budget *budget = &budgets->list.items[i];
        BudgetResult result = budget->subject == BUDGET_GPU_TIME ? judge_regions(&judge, budget)
                              : budget->subject == BUDGET_FRAME_TIME
                                  ? judge_frames(&judge, budget)
                                  : judge_objects(&judge, budget);
        results->has_failed |= result.outcome != BUDGET_HOLDS;
        *LIST_PUSH(results->list) = result;
    }
    run_frames_free(&judge.frames[BEFORE]);
    run_frames_free(&judge.frames[AFTER]);
}

void budget_results_free(BudgetResults *results) {
    for (size_t i = 0; i < results->list.count; i++) {
        difference_free(&results->list.items[i].objects);
        free(results->list.items[i].parts.items);
    }
    free(results->list.items);
    arena_free(&results->arena);
}
