#include "cli/page/threads.h"
#include "base/units.h"
#include "model/calls.h"
#include "model/object.h"

enum {
    MOST_CALLS = 40000,
    MOST_FRAMES = 20000,
    MOST_SLOW_FRAMES = 300,
};

typedef struct ListedCall {
    Process *process;
    uint64_t begin_ns, end_ns;
    size_t thread, name;
    uint32_t frame, stack, count;
    uint16_t kind;
    bool is_in_slow_frame;
} ListedCall;

typedef struct Gatherer {
    Process *process;
    uint32_t first_frame;
    IdMap slow_frames;
    LIST_OF(ListedCall) calls;
    Interner threads, names; /* A thread's number has its process above its id. */
    uint64_t count, cut_ns;
} Gatherer;

static void gather_call(void *context, const Call *call) {
    Gatherer *gatherer = context;
    Process *process = gatherer->process;
    const CaptureCall *facts = &call->facts;
    uint64_t end_ns = process_ns(process, facts->end.ticks);
    bool is_slow = id_map_find(&gatherer->slow_frames, facts->end.frame) != NOT_FOUND;
    /* Once there are too many, those of early frames have no chance. */
    if (++gatherer->count > MOST_CALLS && facts->end.frame < gatherer->first_frame && !is_slow) {
        gatherer->cut_ns = end_ns > gatherer->cut_ns ? end_ns : gatherer->cut_ns;
        return;
    }
    bool is_inferred;
    Bytes name = call_object_name(process, call, &is_inferred);
    if (!name.size)
        name = bytes_of(call_type_name(process, call));
    *LIST_PUSH(gatherer->calls) = (ListedCall){
        .process = process,
        .begin_ns = process_ns(process, call_begin_ticks(call)),
        .end_ns = end_ns,
        .thread = intern(&gatherer->threads, (uint64_t)process->number << 32 | facts->end.thread,
                         facts->thread_name, strlen(facts->thread_name)),
        .name = intern(&gatherer->names, 0, name.size ? name.data : "", name.size),
        .frame = facts->end.frame,
        .stack = facts->stack,
        .count = facts->call_count,
        .kind = facts->kind,
        .is_in_slow_frame = is_slow};
}

static void gather_process(Gatherer *gatherer, const FrameTimes *times) {
    const CaptureMoment *ends = times->process->presents.items;
    gatherer->process = times->process;
    gatherer->first_frame = times->count > MOST_FRAMES ? ends[times->count - MOST_FRAMES].frame : 0;
    gatherer->slow_frames = (IdMap){0};
    for (size_t i = 0; i < times->slow.count && i < MOST_SLOW_FRAMES; i++)
        id_map_add(&gatherer->slow_frames, ends[times->slow.items[i]].frame, i);
    calls_scan(times->process, gather_call, gatherer);
    id_map_free(&gatherer->slow_frames);
}

static int compare_worth(const void *left, const void *right) {
    const ListedCall *a = left;
    const ListedCall *b = right;
    return a->is_in_slow_frame != b->is_in_slow_frame
               ? COMPARE(b->is_in_slow_frame, a->is_in_slow_frame)
               : COMPARE(b->end_ns, a->end_ns);
}

static void write_call(Page *page, const Gatherer *gatherer, const ListedCall *call) {
    Json *json = page->json;
    json_array(json, NULL);
    json_number(json, NULL, call->thread);
    page_word(page, NULL, call_kind_words[call->kind]);
    page_word(page, NULL, gatherer->names.keys.items[call->name].text);
    json_number(json, NULL, call->frame);
    json_number(json, NULL, call->begin_ns);
    json_number(json, NULL, call->end_ns - call->begin_ns);
    json_number(json, NULL, call->count);
    page_site(page, NULL, call->process, call->stack);
    json_end_array(json);
}

uint64_t page_threads(Page *page, const FrameTimes *times) {
    Json *json = page->json;
    Gatherer gatherer = {0};
    for (size_t i = 0; i < page->recording->processes.count; i++)
        gather_process(&gatherer, &times[i]);
    if (gatherer.calls.count > MOST_CALLS)
        LIST_SORT(gatherer.calls, compare_worth);
    json_array(json, "calls");
    for (size_t i = 0; i < gatherer.calls.count; i++) {
        const ListedCall *call = &gatherer.calls.items[i];
        if (i < MOST_CALLS)
            write_call(page, &gatherer, call);
        else if (call->end_ns > gatherer.cut_ns)
            gatherer.cut_ns = call->end_ns;
    }
    json_end_array(json);
    if (gatherer.cut_ns)
        page_leaves_out(
            page, "timeline", "the page has %s of %s: the latest, and those of the slowest frames",
            count_text(gatherer.calls.count < MOST_CALLS ? gatherer.calls.count : MOST_CALLS).text,
            counted(gatherer.count, "blocking call").text);
    json_array(json, "threads");
    for (size_t i = 0; i < gatherer.threads.keys.count; i++) {
        const Interned *thread = &gatherer.threads.keys.items[i];
        json_object(json, NULL);
        json_number(json, "process", thread->number >> 32);
        json_number(json, "id", (uint32_t)thread->number);
        json_string(json, "name", thread->text);
        json_end_object(json);
    }
    json_end_array(json);
    free(gatherer.calls.items);
    interner_free(&gatherer.threads);
    interner_free(&gatherer.names);
    return gatherer.cut_ns;
}
