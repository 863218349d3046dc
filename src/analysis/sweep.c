#include "analysis/sweep.h"
#include "model/object.h"

void sweep_add(SweepSteps *steps, const Object *object, uint64_t begin, uint64_t end,
               uint64_t amount) {
    const Process *process = object->process;
    if (object->state != STATE_LIVE && object->ended.ticks < end)
        end = object->ended.ticks;
    uint64_t begin_ns = process_ns(process, begin);
    *LIST_PUSH(*steps) = (SweepStep){.ns = begin_ns, .amount = amount};
    if (end == TICKS_END && process->is_running)
        return;
    uint64_t end_ns = process_ns(process, end < process->last_ticks ? end : process->last_ticks);
    /* What a process leaves behind is freed just after its last moment. */
    *LIST_PUSH(*steps) = (SweepStep){
        .ns = (end_ns > begin_ns ? end_ns : begin_ns) + (end == TICKS_END), .amount = 0 - amount};
}

/* This is a radix sort, since a long run has millions. */
static void sort_steps(SweepSteps *steps) {
    enum {
        DIGIT_BITS = 12,
        DIGITS = 1 << DIGIT_BITS
    };
    uint64_t all_bits = 0;
    for (size_t i = 0; i < steps->count; i++)
        all_bits |= steps->items[i].ns;
    SweepStep *sorted = must_allocate(steps->count, sizeof *sorted);
    for (unsigned shift = 0; shift < 64 && all_bits >> shift; shift += DIGIT_BITS) {
        size_t places[DIGITS + 1] = {0};
        SweepStep *unsorted = steps->items;
        for (size_t i = 0; i < steps->count; i++)
            places[(unsorted[i].ns >> shift) % DIGITS + 1]++;
        for (size_t digit = 1; digit < DIGITS; digit++)
            places[digit] += places[digit - 1];
        for (size_t i = 0; i < steps->count; i++)
            sorted[places[(unsorted[i].ns >> shift) % DIGITS]++] = unsorted[i];
        steps->items = sorted;
        steps->capacity = steps->count;
        sorted = unsorted;
    }
    free(sorted);
}

Peak sweep_peak(SweepSteps *steps) {
    sort_steps(steps);
    Peak peak = {0};
    uint64_t certain = 0;
    uint64_t possible = 0;
    for (size_t i = 0; i < steps->count; i++) {
        const SweepStep *step = &steps->items[i];
        certain += step->is_doubtful ? 0 : step->amount;
        possible += step->amount;
        if (i + 1 < steps->count && step[1].ns == step->ns)
            continue;
        if ((int64_t)certain > (int64_t)peak.amount) {
            peak.amount = certain;
            peak.at_ns = step->ns;
        }
        if ((int64_t)possible > (int64_t)peak.with_doubtful)
            peak.with_doubtful = possible;
    }
    if (peak.with_doubtful < peak.amount)
        peak.with_doubtful = peak.amount;
    return peak;
}
