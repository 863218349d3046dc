/* Each process's memory, at its peak and at the end. */
#include "analysis/memory.h"
#include "analysis/moment.h"
#include "cli/page/page.h"
#include "model/object.h"

/* A node is no larger than its parent, so those of at least some size make a tree. */
static uint64_t least_size_shown(const MemoryReport *report, size_t shown) {
    if (shown == report->tree.nodes.count)
        return 0;
    uint64_t *sizes = must_allocate(report->tree.nodes.count, sizeof *sizes);
    for (size_t i = 0; i < report->tree.nodes.count; i++)
        sizes[i] = report->tree.nodes.items[i].bytes;
    qsort(sizes, report->tree.nodes.count, sizeof *sizes, compare_numbers);
    uint64_t least = sizes[report->tree.nodes.count - 1 - shown] + 1;
    free(sizes);
    return least;
}

static void write_names(Json *json, Recording *recording, const MemoryReport *report) {
    uint64_t least = least_size_shown(report, page_limit(recording, report->tree.nodes.count,
                                                         PAGE_MOST_MEMORY_ITEMS, "largest, up to",
                                                         "memory name"));
    json_array(json, "names");
    for (size_t i = 0; i < report->tree.nodes.count; i++) {
        const MemoryNode *node = &report->tree.nodes.items[i];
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

static int compare_sizes(const void *left, const void *right) {
    const Object *a = *(Object *const *)left;
    const Object *b = *(Object *const *)right;
    return a->facts.size != b->facts.size ? COMPARE(b->facts.size, a->facts.size)
                                          : COMPARE(a->facts.id, b->facts.id);
}

static void write_bound_resources(Json *json, const Bindings *bindings, size_t first,
                                  const Object *memory) {
    uint64_t bound = object_role(memory) == CAPTURE_ROLE_MEMORY ? 0 : object_size(memory);
    json_array(json, "tenants");
    for (size_t i = first; i < bindings->count && bindings->items[i].memory_id == memory->facts.id;
         i++) {
        const Binding *bound_range = &bindings->items[i];
        bound += object_role(memory) == CAPTURE_ROLE_MEMORY ? bound_range->own_bytes : 0;
        json_array(json, NULL);
        json_number(json, NULL, object_capture_id(bound_range->resource));
        json_number(json, NULL, bound_range->offset);
        json_number(json, NULL, bound_range->size);
        json_number(json, NULL, bound_range->own_bytes < bound_range->size);
        json_end_array(json);
    }
    json_end_array(json);
    json_number(json, "bound", bound);
}

static void write_allocations(Json *json, Recording *recording, MemoryReport *report) {
    IdMap first_binding = {0};
    for (size_t i = 0; i < report->bindings.count; i++)
        id_map_add(&first_binding, report->bindings.items[i].memory_id, i);
    /* The summary knows nothing of an allocation's layout. */
    size_t listed = 0;
    for (size_t i = 0; i < report->allocations.count; i++)
        if (!report->allocations.items[i]->summarized_count)
            report->allocations.items[listed++] = report->allocations.items[i];
    report->allocations.count = listed;
    LIST_SORT(report->allocations, compare_sizes);
    size_t shown = page_limit(recording, report->allocations.count, PAGE_MOST_MEMORY_ITEMS,
                              "largest", "allocation");
    json_array(json, "allocations");
    for (size_t i = 0; i < shown; i++) {
        const Object *memory = report->allocations.items[i];
        json_object(json, NULL);
        json_number(json, "id", object_capture_id(memory));
        json_number(json, "bytes", object_size(memory));
        write_bound_resources(json, &report->bindings,
                              id_map_find(&first_binding, memory->facts.id), memory);
        json_end_object(json);
    }
    json_end_array(json);
    id_map_free(&first_binding);
}

static void write_moment(Json *json, Recording *recording, Process *process, MomentKind kind) {
    uint64_t ticks = moment_ticks(process, (Moment){kind});
    moment_note_summary(recording, process, ticks);
    MemoryReport report;
    memory_report(&report, process, ticks);
    json_object(json, NULL);
    json_number(json, "pid", process->header.pid);
    json_string(json, "moment", kind == MOMENT_PEAK ? "peak" : process->is_running ? "now" : "end");
    json_number(json, "at_ns",
                process_ns(process, ticks == TICKS_END ? process->last_ticks : ticks));
    json_number(json, "bytes", report.allocated);
    json_number(json, "bound", report.bound);
    json_number(json, "aliased", report.aliased);
    json_number(json, "count", report.allocation_count);
    write_names(json, recording, &report);
    write_allocations(json, recording, &report);
    json_end_object(json);
    memory_report_free(&report);
}

void page_memory(Json *json, Recording *recording) {
    json_array(json, "memory");
    for (size_t i = 0; i < recording->processes.count; i++) {
        Process *process = recording->processes.items[i];
        if (!process->header.memory_peak)
            continue;
        write_moment(json, recording, process, process->is_running ? MOMENT_END : MOMENT_PEAK);
        write_moment(json, recording, process, process->is_running ? MOMENT_PEAK : MOMENT_END);
    }
    json_end_array(json);
}
