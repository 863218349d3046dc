/* What a summary of dropped objects proves of a budget, and what it only cannot rule out. */
#include "analysis/budgets/highest.h"

#include "unit.h"

/* Ten objects are listed, from 100 to 200 ns. The group's five are alive from 500 to 1000 ns, and
 * before that as many may have come and gone unseen. */
static void a_group_does_not_lower_what_listed_objects_prove(void **state) {
    static Process process = {.ns_per_tick = 1, .last_ticks = 2000, .types[1] = {.name = "Thing"}};
    for (uint64_t id = 1; id <= 10; id++)
        *LIST_PUSH(process.objects) =
            (Object){.facts = {.id = id, .type = 1, .created = {.ticks = 100}},
                     .ended = {.ticks = 200},
                     .state = STATE_DESTROYED,
                     .process = &process};
    CaptureObjectChange changes[] = {{.ticks = 500, .count = 5},
                                     {.ticks = 1000, .count = (uint32_t)-5}};
    *LIST_PUSH(process.summary) = (SummaryGroup){.facts = {.key = {.type = 1},
                                                           .count = 20,
                                                           .first = 50,
                                                           .last = 1000,
                                                           .number = 1,
                                                           .resolution = {.time_shift = 6}},
                                                 .changes = {.items = changes, .count = 2},
                                                 .overlap = {.count = 5}};
    Process *processes = &process;
    Recording recording = {.processes = {.items = &processes, .count = 1}};
    Highest highest = highest_find(&recording, &(Budget){.subject = BUDGET_OBJECTS});
    assert_int_equal(highest.measure.low, 10);
    assert_int_equal(highest.at_ns, 100);
    assert_int_equal(highest.measure.high, 15);
}

int main(void) {
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(a_group_does_not_lower_what_listed_objects_prove),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}
