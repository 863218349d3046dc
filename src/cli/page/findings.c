/* Writes leaks, growth, refused allocations and churn. */
#include "analysis/findings.h"
#include "analysis/frames/churn.h"
#include "cli/output/refusal_output.h"
#include "cli/page/parts.h"
#include "model/object.h"

enum {
    MOST_GROUPS = 200,
    MOST_REFUSALS = 8
};

static void write_objects(Page *page, const char *key, const Findings *findings, FindingKind kind) {
    Json *json = page->json;
    const ObjectList *list = &findings->objects[kind];
    Groups groups;
    if (kind == FINDING_LEAKS)
        findings_group_leaks(findings, &groups);
    else
        groups_make(&groups, list);
    json_object(json, key);
    json_number(json, "count", list->count);
    json_number(json, "bytes", memory_of_objects(list));
    json_array(json, "groups");
    size_t shown =
        page_limit(page, "overview", groups.list.count, MOST_GROUPS, "largest", "leak group");
    for (size_t i = 0; i < shown; i++) {
        json_object(json, NULL);
        page_group(page, &groups.list.items[i]);
        json_bool(json, "grows", findings_growth_of(findings, &groups.list.items[i]) != NULL);
        json_end_object(json);
    }
    json_end_array(json);
    json_end_object(json);
    groups_free(&groups);
}

/* A group that changes over time has the amounts of a span in place of its own. */
static void write_span(Page *page, const Group *group, uint64_t frames, uint64_t ns) {
    const Object *first = group->first;
    page_group(page, group);
    json_number(page->json, "span_frames", frames);
    json_number(page->json, "span_ns", ns);
    json_number(page->json, "process", first->process->number);
    json_number(page->json, "created_ns", process_ns(first->process, first->facts.created.ticks));
}

static void write_growth(Page *page, const Growth *growth) {
    Json *json = page->json;
    json_bool(json, "too_short_for_growth",
              growth->processes_too_short == page->recording->processes.count);
    json_array(json, "growth");
    size_t shown =
        page_limit(page, "overview", growth->groups.count, MOST_GROUPS, "largest", "growing group");
    for (size_t i = 0; i < shown; i++) {
        const GrowingGroup *growing = &growth->groups.items[i];
        Group group = growing->group;
        group.count = growing->count_change;
        group.bytes = growing->bytes_change;
        json_object(json, NULL);
        write_span(page, &group, growing->span_frames, growing->span_ns);
        json_bool(json, "leaked", growing->has_leaked);
        json_end_object(json);
    }
    json_end_array(json);
}

void page_churn(Page *page) {
    Churn churn;
    churn_find(&churn, page->recording);
    json_array(page->json, "churn");
    size_t shown =
        page_limit(page, "frames", churn.groups.count, MOST_GROUPS, "largest", "churning group");
    for (size_t i = 0; i < shown; i++) {
        const ChurningGroup *churning = &churn.groups.items[i];
        json_object(page->json, NULL);
        write_span(page, &churning->group, churning->span_frames, churning->span_ns);
        json_end_object(page->json);
    }
    json_end_array(page->json);
    churn_free(&churn);
}

static void write_refusals(Page *page, const Refusals *refusals) {
    Json *json = page->json;
    json_array(json, "refusals");
    size_t shown = page_limit(page, "overview", refusals->count, MOST_REFUSALS, "first", "refusal");
    for (size_t i = 0; i < shown; i++) {
        const Refusal *refusal = &refusals->items[i];
        json_object(json, NULL);
        json_refusal(json, refusal);
        json_number(json, "bytes", refusal->facts.size);
        json_number(json, "count", refusal->facts.count);
        json_number(json, "process", refusal->request.process->number);
        page_site(page, "stack", refusal->request.process, refusal->request.facts.stack);
        json_end_object(json);
    }
    json_end_array(json);
}

void page_findings(Page *page, Suppressions *suppressions) {
    id_map_free(&suppressions->objects);
    suppressions->objects = (IdMap){0};
    Findings findings;
    findings_make(&findings, page->recording, ~(FINDING_BIT(FINDING_UNNAMED) | FINDING_SLOW_FRAMES),
                  suppressions);
    write_objects(page, "leaked", &findings, FINDING_LEAKS);
    write_objects(page, "left_live", &findings, FINDING_LIVE);
    json_number(page->json, "errors", findings.counts[FINDING_ERRORS]);
    json_number(page->json, "refused", findings.counts[FINDING_REFUSED]);
    write_refusals(page, &findings.refusals);
    write_growth(page, &findings.growth);
    findings_free(&findings);
}
