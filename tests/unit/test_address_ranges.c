/* The table of the addresses that objects hold. */
#include "progress/address_ranges.h"

#include "unit.h"

static AddressRange range_of(uint64_t handle, uint64_t address, uint64_t size, uint64_t unbound) {
    return (AddressRange){
        .facts = {
            .object.handle = handle, .address = address, .size = size, .unbound.ticks = unbound}};
}

static void change(AddressRanges *table, AddressRange range) {
    (range.facts.unbound.ticks ? address_ranges_unbind : address_ranges_bind)(table, &range);
}

static void expect(AddressRanges *table, uint64_t address, size_t count, AddressRange first) {
    AddressRangeList found = {0};
    assert_true(address_ranges_find(table, address, address, &found));
    assert_int_equal(found.count, count);
    if (found.count)
        assert_memory_equal(&found.items[0].facts, &first.facts, sizeof first.facts);
    LIST_FREE(found);
}

static void an_unbind_may_take_the_middle_of_a_range(void **state) {
    AddressRanges *table = address_ranges_create();
    change(table, range_of(1, 100, 300, 0));
    change(table, range_of(1, 200, 100, 5));
    expect(table, 199, 1, range_of(1, 100, 100, 0));
    expect(table, 200, 1, range_of(1, 200, 100, 5));
    expect(table, 300, 1, range_of(1, 300, 100, 0));
    expect(table, 400, 0, range_of(0, 0, 0, 0));
    change(table, range_of(2, 200, 8, 9));
    expect(table, 200, 2, range_of(2, 200, 8, 9));
    change(table, range_of(3, 200, 50, 0));
    expect(table, 200, 3, range_of(3, 200, 50, 0));
    change(table, range_of(4, UINT64_MAX - 15, 16, 0));
    expect(table, UINT64_MAX, 1, range_of(4, UINT64_MAX - 15, 16, 0));
    address_ranges_free(table);
}

static void only_the_latest_unbound_ranges_are_kept(void **state) {
    AddressRanges *table = address_ranges_create();
    for (uint64_t i = 1; i <= 20000; i++) {
        change(table, range_of(1, 8 * i, 8, 0));
        change(table, range_of(1, 8 * i, 8, i));
    }
    expect(table, 8, 0, range_of(0, 0, 0, 0));
    expect(table, 160000, 1, range_of(1, 160000, 8, 20000));
    address_ranges_free(table);
}

int main(void) {
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(an_unbind_may_take_the_middle_of_a_range),
        cmocka_unit_test(only_the_latest_unbound_ranges_are_kept),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}
