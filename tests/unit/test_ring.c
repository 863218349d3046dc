/* The ring that divides a buffer among the submissions in flight. */
#include "progress/ring.h"

#include "unit.h"

#include <string.h>

static void a_full_ring_refuses_until_the_oldest_range_is_released(void **state) {
    Ring ring = {.capacity = 100};
    RingRange first;
    RingRange second;
    RingRange third = {0};
    assert_false(ring_reserve(&ring, 101, &third));
    assert_true(ring_reserve(&ring, 60, &first) && ring_reserve(&ring, 40, &second));
    assert_false(ring_reserve(&ring, 1, &third));
    ring_release(&ring, third);
    assert_false(ring_reserve(&ring, 1, &third));
    ring_release(&ring, first);
    assert_true(ring_reserve(&ring, 60, &third));
    assert_int_equal(third.offset, 0);
}

/* Each range is filled with its own number, which must still be there when it is released. */
static void ranges_in_use_never_overlap(void **state) {
    enum {
        CAPACITY = 256,
        COUNT = 200
    };
    Ring ring = {.capacity = CAPACITY};
    uint8_t buffer[CAPACITY];
    RingRange ranges[COUNT];
    size_t sizes[COUNT];
    size_t oldest = 0;
    for (size_t next = 0; oldest < COUNT;) {
        size_t size = 1 + next * 37 % 90;
        if (next < COUNT && ring_reserve(&ring, size, &ranges[next])) {
            assert_true(ranges[next].offset + size <= CAPACITY);
            memset(buffer + ranges[next].offset, (int)next, size);
            sizes[next++] = size;
            continue;
        }
        if (oldest == next)
            break;
        for (size_t i = 0; i < sizes[oldest]; i++)
            assert_int_equal(buffer[ranges[oldest].offset + i], oldest);
        ring_release(&ring, ranges[oldest++]);
    }
    assert_int_equal(oldest, COUNT);
    assert_int_equal(ring.in_use, 0);
}

int main(void) {
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(a_full_ring_refuses_until_the_oldest_range_is_released),
        cmocka_unit_test(ranges_in_use_never_overlap),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}
