/* Writes each process's memory: who held it at many moments, and what lay where at some. */
#include "analysis/memory/history.h"
#include "analysis/memory/limits.h"
#include "analysis/moment.h"
#include "base/units.h"
#include "cli/page/layout.h"
#include "cli/page/parts.h"

enum {
    MOST_MOMENTS = 400,
    MOST_OBJECTS_AT_MOMENTS = 600000,
    MOST_NODES = 20000,
    MOST_HELD_OBJECTS = 200000,
    MOST_REFUSALS = 8,
    /* These bound the layouts beyond those that are wanted: what they list together, and the
     * objects that are gone through to find their gaps. */
    MOST_IN_LAYOUTS = 60000,
    MOST_SEARCHED_FOR_GAPS = 1000000,
};

/* Writes the nodes that have holders, and changes the holders' indexes to match. */
static void write_tree(Json *json, MemoryHistory *history, size_t axis) {
    const MemoryTree *tree = &history->trees[axis];
    size_t *numbers = must_allocate(tree->nodes.count, sizeof *numbers);
    for (size_t i = 0; i < history->holders.count; i++)
        for (size_t node = history->holders.items[i].nodes[axis];
             node != NOT_FOUND && !numbers[node]; node = tree->nodes.items[node].parent)
            numbers[node] = 1;
    json_array(json, NULL);
    for (size_t i = 0, written = 0; i < tree->nodes.count; i++) {
        const MemoryNode *node = &tree->nodes.items[i];
        if (!numbers[i])
            continue;
        numbers[i] = written++;
        json_array(json, NULL);
        json_string(json, NULL, node->name);
        json_number_or_null(json, NULL, node->parent == NOT_FOUND ? 0 : numbers[node->parent],
                            node->parent != NOT_FOUND);
        json_number(json, NULL, node->is_ours);
        json_end_array(json);
    }
    json_end_array(json);
    for (size_t i = 0; i < history->holders.count; i++)
        history->holders.items[i].nodes[axis] = numbers[history->holders.items[i].nodes[axis]];
    free(numbers);
}

static void write_holders(Page *page, MemoryHistory *history) {
    Json *json = page->json;
    json_array(json, "trees");
    for (size_t axis = 0; axis < HISTORY_AXES; axis++)
        write_tree(json, history, axis);
    json_end_array(json);
    json_array(json, "holders");
    for (size_t i = 0; i < history->holders.count; i++) {
        json_array(json, NULL);
        for (size_t axis = 0; axis < HISTORY_AXES; axis++)
            json_number(json, NULL, history->holders.items[i].nodes[axis]);
        page_word(page, NULL, history->holders.items[i].kind);
        json_end_array(json);
    }
    json_end_array(json);
    json_array(json, "held");
    for (size_t i = 0; i < history->objects.count && i < MOST_HELD_OBJECTS; i++) {
        page_object(page, NULL, history->objects.items[i].object);
        json_number(json, NULL, history->objects.items[i].holder);
    }
    json_end_array(json);
}

static void write_state(Json *json, const Process *process, uint64_t ticks,
                        const MemoryState *state) {
    json_object(json, NULL);
    json_number(json, "at_ns", layout_ns(process, ticks));
    json_number(json, "bytes", state->allocated);
    json_number(json, "bound", state->bound);
    json_number(json, "aliased", state->aliased);
    json_number(json, "count", state->allocation_count);
    if (ticks < process_horizon(process, CAPTURE_HISTORY_OBJECTS))
        json_bool(json, "summarized", true);
    json_array(json, "changes");
    for (size_t i = 0; i < state->changes.count; i++) {
        json_number(json, NULL, state->changes.items[i].holder);
        json_signed(json, NULL, (int64_t)state->changes.items[i].bytes);
        json_signed(json, NULL, (int64_t)state->changes.items[i].count);
    }
    json_end_array(json);
    json_end_object(json);
}

static void write_heaps(Page *page, Process *process) {
    Json *json = page->json;
    MemoryLimits limits = memory_limits(process);
    json_array(json, "heaps");
    for (uint32_t i = 0; i < process->header.heap_count; i++) {
        const CaptureHeap *heap = &process->header.heaps[i];
        json_object(json, NULL);
        json_number(json, "index", heap->index);
        json_string(json, "word", memory_heap_word(heap));
        page_word(page, "adapter", heap->adapter);
        json_number(json, "peak", heap->peak);
        json_number(json, "capacity", heap->capacity);
        json_number(json, "budget", limits.budgets[i]);
        json_end_object(json);
    }
    json_end_array(json);
    free(limits.refusals.items);
}

/* Returns a step, so that a layout for every so many moments stays within the bounds. */
static size_t layout_step(const MemoryMoments *moments, size_t sharers) {
    uint64_t listed = 0;
    for (size_t i = 0; i < moments->list.count; i++)
        listed += moments->list.items[i].alive.count;
    uint64_t by_size = listed * sharers / MOST_IN_LAYOUTS;
    uint64_t by_time = (uint64_t)moments->list.count * moments->process->objects.count * sharers /
                       MOST_SEARCHED_FOR_GAPS;
    return (size_t)(by_size > by_time ? by_size : by_time) + 1;
}

/* The layouts at `peak` and at the end are written apart, unless `peak` is NULL. */
static void write_history(Page *page, const MemoryMoments *moments, const uint64_t *peak,
                          size_t sharers) {
    Json *json = page->json;
    Process *process = moments->process;
    MemoryHistory history;
    memory_history_make(&history, moments, MOST_NODES);
    json_number(json, "process", process->number);
    json_number(json, "step_ns", moments->step_ns);
    write_heaps(page, process);
    write_holders(page, &history);
    json_array(json, "moments");
    for (size_t i = 0; i < moments->list.count; i++)
        write_state(json, process, moments->list.items[i].ticks, &history.states.items[i]);
    json_end_array(json);
    if (history.is_folded)
        page_leaves_out(page, "memory", "a tree has its largest %s, and counts the others together",
                        counted(MOST_NODES, "node").text);
    memory_history_free(&history);
    size_t step = layout_step(moments, sharers);
    json_array(json, "layouts");
    for (size_t i = 0; i < moments->list.count; i++) {
        const MemoryMoment *moment = &moments->list.items[i];
        bool is_apart = peak && (moment->ticks == *peak || moment->ticks == TICKS_END);
        if (!is_apart && (moment->is_wanted || i % step == step - 1))
            page_layout(page, process, moment, NULL);
    }
    json_end_array(json);
}

void page_memory_between(Page *page, Process *process, uint64_t from_ticks, uint64_t to_ticks) {
    MemoryMoments moments = {.process = process};
    memory_moments_want(&moments, from_ticks);
    memory_moments_want(&moments, to_ticks);
    memory_moments_fill(&moments, 0, 0);
    write_history(page, &moments, NULL, 1);
    memory_moments_free(&moments);
}

static void choose_moments(MemoryMoments *moments, uint64_t peak, size_t sharers) {
    memory_moments_want(moments, peak);
    memory_moments_want(moments, TICKS_END);
    Refusals refusals = memory_limits(moments->process).refusals;
    for (size_t i = 0; i < refusals.count && i < MOST_REFUSALS; i++)
        if (refusal_knows_holders(&refusals.items[i]))
            memory_moments_want(moments, refusals.items[i].facts.at.ticks);
    free(refusals.items);
    memory_moments_fill(moments, MOST_MOMENTS / sharers + 1, MOST_OBJECTS_AT_MOMENTS / sharers);
}

/* The one that is shown first comes first. */
static void write_peak_and_end(Page *page, const MemoryMoments *moments, uint64_t peak) {
    Process *process = moments->process;
    moment_note_summary(page->recording, process, peak);
    for (int i = 0; i < 2; i++) {
        bool is_peak = i == process->is_running;
        size_t at = memory_moments_find(moments, is_peak ? peak : TICKS_END);
        page_layout(page, process, &moments->list.items[at],
                    is_peak               ? "peak"
                    : process->is_running ? "now"
                                          : "end");
    }
}

void page_memory(Page *page) {
    const ProcessList *processes = &page->recording->processes;
    MemoryMoments *all = must_allocate(processes->count, sizeof *all);
    uint64_t *peaks = must_allocate(processes->count, sizeof *peaks);
    size_t count = 0;
    for (size_t i = 0; i < processes->count; i++)
        if (processes->items[i]->header.memory_peak)
            all[count++].process = processes->items[i];
    json_array(page->json, "memory");
    for (size_t i = 0; i < count; i++) {
        peaks[i] = memory_peak_ticks(all[i].process);
        choose_moments(&all[i], peaks[i], count);
        write_peak_and_end(page, &all[i], peaks[i]);
    }
    json_end_array(page->json);
    json_array(page->json, "memory_history");
    for (size_t i = 0; i < count; i++) {
        json_object(page->json, NULL);
        write_history(page, &all[i], &peaks[i], count);
        json_end_object(page->json);
        memory_moments_free(&all[i]);
    }
    json_end_array(page->json);
    free(peaks);
    free(all);
}
