#include "cli/page/layout.h"
#include "analysis/memory/gaps.h"

enum {
    MOST_NAMES = 2000,
    MOST_ALLOCATIONS = 20000,
    MOST_GAPS = 500,
    /* An allocation with more resources than this has its small neighbours written as one. */
    FINEST_PARTS = 300,
};

/* A node is no larger than its parent, so those of at least some size make a tree. */
static uint64_t least_size_shown(const MemoryTree *tree) {
    size_t count = tree->nodes.count;
    if (count <= MOST_NAMES)
        return 0;
    uint64_t *sizes = must_allocate(count, sizeof *sizes);
    for (size_t i = 0; i < count; i++)
        sizes[i] = tree->nodes.items[i].bytes;
    qsort(sizes, count, sizeof *sizes, compare_numbers);
    uint64_t least = sizes[count - 1 - MOST_NAMES] + 1;
    free(sizes);
    return least;
}

static void write_names(Json *json, const MemoryTree *tree) {
    uint64_t least = least_size_shown(tree);
    json_array(json, "names");
    for (size_t i = 0; i < tree->nodes.count; i++) {
        const MemoryNode *node = &tree->nodes.items[i];
        if (node->bytes < least)
            continue;
        json_object(json, NULL);
        json_string(json, "name", node->name);
        json_number(json, "depth", node->depth);
        json_number(json, "bytes", node->bytes);
        json_number(json, "count", node->count);
        json_bool(json, "placeholder", node->is_ours);
        json_end_object(json);
    }
    json_end_array(json);
}

static bool is_aliased(const Binding *binding) {
    return binding->own_bytes < binding->size;
}

static void write_tenants(Page *page, const Binding *bindings, size_t count, const Object *memory) {
    Json *json = page->json;
    uint64_t finest = count > FINEST_PARTS ? object_size(memory) / FINEST_PARTS : 0;
    json_array(json, "tenants");
    for (size_t i = 0, next; i < count; i = next) {
        const Binding *first = &bindings[i];
        uint64_t size = first->size;
        for (next = i + 1; next < count && is_aliased(&bindings[next]) == is_aliased(first);
             next++) {
            uint64_t reach = bindings[next].offset + bindings[next].size - first->offset;
            if (reach >= finest && (!finest || reach > size))
                break;
            size = reach > size ? reach : size;
        }
        json_array(json, NULL);
        page_object(page, NULL, first->resource);
        json_number(json, NULL, first->offset);
        json_number(json, NULL, size);
        json_number(json, NULL, is_aliased(first));
        json_number(json, NULL, next - i);
        json_end_array(json);
    }
    json_end_array(json);
}

static void write_allocation(Page *page, const Bindings *bindings, size_t first,
                             const Object *memory) {
    bool is_memory = object_role(memory) == CAPTURE_ROLE_MEMORY;
    uint64_t bound = is_memory ? 0 : object_size(memory);
    size_t end = first;
    for (; end < bindings->count && bindings->items[end].memory_id == memory->facts.id; end++)
        bound += is_memory ? bindings->items[end].own_bytes : 0;
    json_object(page->json, NULL);
    page_object(page, "id", memory);
    json_number(page->json, "bytes", object_size(memory));
    json_number(page->json, "bound", bound);
    write_tenants(page, end > first ? &bindings->items[first] : NULL, end - first, memory);
    json_end_object(page->json);
}

static int compare_sizes(const void *left, const void *right) {
    const Object *a = *(Object *const *)left;
    const Object *b = *(Object *const *)right;
    return a->facts.size != b->facts.size ? COMPARE(b->facts.size, a->facts.size)
                                          : COMPARE(a->facts.id, b->facts.id);
}

static void write_allocations(Page *page, MemoryReport *report) {
    IdMap first_binding = {0};
    for (size_t i = 0; i < report->bindings.count; i++)
        id_map_add(&first_binding, report->bindings.items[i].memory_id, i);
    LIST_SORT(report->allocations, compare_sizes);
    json_array(page->json, "allocations");
    for (size_t i = 0; i < report->allocations.count && i < MOST_ALLOCATIONS; i++) {
        const Object *memory = report->allocations.items[i];
        /* The summary knows nothing of an allocation's layout. */
        if (!memory->summarized_count)
            write_allocation(page, &report->bindings, id_map_find(&first_binding, memory->facts.id),
                             memory);
    }
    json_end_array(page->json);
    id_map_free(&first_binding);
}

static void write_gaps(Page *page, const MemoryReport *report, const Process *process) {
    Json *json = page->json;
    /* The search goes through all objects, so it is spared where there can be no gap. */
    Gaps gaps = report->allocated > report->bound
                    ? gaps_find(report, process, report->question.ticks)
                    : (Gaps){0};
    json_number(json, "never_used", gaps.never_used);
    json_number(json, "freed", gaps.freed);
    json_number(json, "unknown", gaps.unknown);
    json_string(json, "why_unknown", gaps.unknown ? gaps.why_unknown : NULL);
    json_number(json, "gap_count", gaps.list.count);
    json_array(json, "gaps");
    for (size_t i = 0; i < gaps.list.count && i < MOST_GAPS; i++) {
        const Gap *gap = &gaps.list.items[i];
        json_array(json, NULL);
        page_object(page, NULL, gap->memory);
        page_object(page, NULL, gap->last);
        json_number(json, NULL, gap->offset);
        json_number(json, NULL, gap->bytes);
        json_number(json, NULL, process_ns(process, gap->freed_ticks));
        json_end_array(json);
    }
    json_end_array(json);
    free(gaps.list.items);
}

void page_layout(Page *page, Process *process, const MemoryMoment *moment, const char *word) {
    Json *json = page->json;
    MemoryReport report;
    memory_report_for(&report, process,
                      (MemoryQuestion){.ticks = moment->ticks,
                                       .candidates = &moment->alive,
                                       .wants_shares = !word});
    json_object(json, NULL);
    json_number(json, "pid", process->header.pid);
    json_number(json, "process", process->number);
    json_string(json, "moment", word);
    json_number(json, "at_ns", layout_ns(process, moment->ticks));
    json_number(json, "bytes", report.allocated);
    json_number(json, "bound", report.bound);
    json_number(json, "aliased", report.aliased);
    json_number(json, "count", report.allocation_count);
    write_names(json, &report.tree);
    json_array(json, "heap_bytes");
    for (uint32_t i = 0; i < process->header.heap_count; i++)
        json_number(json, NULL, report.heap_bytes[i]);
    json_end_array(json);
    write_allocations(page, &report);
    write_gaps(page, &report, process);
    json_end_object(json);
    memory_report_free(&report);
}
