#include "unit.h"

#include "base/list.h"

typedef struct Point {
    int x, y;
} Point;

static void items_survive_growth(void **state) {
    (void)state;
    LIST_OF(Point) points = {0};
    for (int i = 0; i < 1000; i++)
        assert_true(LIST_APPEND(points, (Point){.x = i, .y = -i}));
    const Point more[] = {{.x = 1000, .y = -1000}, {.x = 1001, .y = -1001}};
    assert_true(LIST_APPEND_ALL(points, more, 2));
    assert_int_equal(points.count, 1002);
    for (int i = 0; i < 1002; i++)
        assert_true(points.items[i].x == i && points.items[i].y == -i);
    LIST_FREE(points);
    assert_true(!points.items && points.count == 0 && points.capacity == 0);
}

static void a_failure_keeps_the_items_and_lasts_until_cleared(void **state) {
    (void)state;
    LIST_OF(const char *) words = {0};
    LIST_APPEND(words, "kept");
    assert_false(LIST_RESERVE(words, SIZE_MAX / sizeof(void *) + 2));
    assert_false(LIST_APPEND(words, "refused"));
    assert_true(words.failed);
    assert_int_equal(words.count, 1);
    assert_string_equal(words.items[0], "kept");
    LIST_CLEAR(words);
    assert_true(LIST_APPEND(words, "taken"));
    assert_string_equal(words.items[0], "taken");
    LIST_FREE(words);
}

int main(void) {
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(items_survive_growth),
        cmocka_unit_test(a_failure_keeps_the_items_and_lasts_until_cleared),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}
