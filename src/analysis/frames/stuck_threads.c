#include "analysis/frames/stuck_threads.h"

static bool take_record(void *context, CaptureRecordKind kind, Bytes content) {
    StuckThreads *stuck = context;
    CaptureThreadWait facts;
    if (kind != CAPTURE_RECORD_THREAD_WAIT || !bytes_take(&content, &facts, sizeof facts))
        return true;
    facts.thread_name[CAPTURE_THREAD_NAME_SIZE - 1] = '\0';
    size_t at = id_map_find(&stuck->by_number, facts.number);
    if (at == NOT_FOUND && facts.state == CAPTURE_WAIT_STUCK) {
        id_map_add(&stuck->by_number, facts.number, stuck->list.count);
        *LIST_PUSH(stuck->list) =
            (StuckThread){.facts = facts,
                          .unmet = {.data = arena_copy(&stuck->arena, content.data, content.size),
                                    .size = content.size},
                          .state = CAPTURE_WAIT_STUCK};
    } else if (at != NOT_FOUND &&
               (facts.state == CAPTURE_WAIT_SIGNALLED || facts.state == CAPTURE_WAIT_GIVEN_UP)) {
        stuck->list.items[at].state = (CaptureWaitState)facts.state;
        stuck->list.items[at].ended_after_ns = facts.waited_ns;
    }
    return true;
}

static int compare_threads(const void *left, const void *right) {
    const StuckThread *a = left;
    const StuckThread *b = right;
    int order = (a->state != CAPTURE_WAIT_STUCK) - (b->state != CAPTURE_WAIT_STUCK);
    return order ? order : COMPARE(b->facts.number, a->facts.number);
}

void stuck_threads_find(StuckThreads *stuck, const Process *process) {
    *stuck = (StuckThreads){0};
    if (process->header.options & CAPTURE_OPTION_HANG_TIMEOUT)
        process_scan_kinds(process, 1U << CAPTURE_HISTORY_TIMINGS, take_record, stuck);
    id_map_free(&stuck->by_number);
    LIST_SORT(stuck->list, compare_threads);
}

void stuck_threads_free(StuckThreads *stuck) {
    free(stuck->list.items);
    arena_free(&stuck->arena);
}
