/* Automatic regions around every short sequence of a program's labels. */
#include "track/labels/automatic.h"

#include "unit.h"

enum {
    LONGEST = 7,
    SEQUENCES = 3 * 3 * 3 * 3 * 3 * 3 * 3,
};

/* Each digit of the sequence, in base 3, is a begin, an end or an insert. */
static void record(LabelList *list, unsigned sequence, unsigned from, unsigned to) {
    static const float no_color[4];
    for (unsigned i = 0; i < to; i++, sequence /= 3) {
        Label label = {.text = &"abcdefghijklmnop"[i], .length = 1 + i, .color = no_color};
        if (i < from)
            continue;
        if (sequence % 3 == 0)
            label_list_begin(list, &label);
        else if (sequence % 3 == 1)
            label_list_end(list);
        else
            label_list_insert(list, &label);
    }
}

static void assert_same_label(Label one, Label other) {
    assert_int_equal(one.length, other.length);
    assert_memory_equal(one.text, other.text, one.length);
}

/* Walks the labels from the region's begin. Those that are not automatic, and do not end such a
 * region, must be the program's in their order, each at its own moment. */
static void assert_nests(const AutomaticRegion *region, const LabelList *list,
                         const LabelList *plain) {
    bool is_automatic[2 * LONGEST];
    size_t depth = 0;
    size_t plain_at = region->offset;
    uint32_t moment = 0;
    size_t at = region->offset;
    for (size_t i = 0; i < region->moments.count; i++) {
        const CaptureBlock *block = (const void *)(list->blocks.bytes + at);
        size_t size = capture_block_size(capture_block_length(block));
        bool is_ours =
            capture_label_is_automatic((const char *)(block + 1), capture_block_length(block));
        if (capture_block_kind(block) == CAPTURE_BLOCK_LABEL_BEGIN)
            is_automatic[depth++] = is_ours;
        else if (capture_block_kind(block) == CAPTURE_BLOCK_LABEL_END && depth)
            is_ours = is_automatic[--depth];
        if (!is_ours) {
            assert_memory_equal(block, plain->blocks.bytes + plain_at, size);
            plain_at += size;
            moment++;
        }
        bool is_our_end = is_ours && capture_block_kind(block) == CAPTURE_BLOCK_LABEL_END;
        assert_int_equal(region->moments.items[i], moment + is_our_end);
        at += size;
    }
    assert_int_equal(at, list->blocks.length);
    assert_int_equal(plain_at, plain->blocks.length);
    while (depth)
        assert_false(is_automatic[--depth]);
}

static void the_programs_labels_stay_as_they_were(void **state) {
    AutomaticRegion region = {0};
    for (unsigned number = 0; number < SEQUENCES * (LONGEST + 1); number++) {
        unsigned sequence = number % SEQUENCES;
        unsigned start = number / SEQUENCES;
        LabelList plain = {0};
        LabelList list = {0};
        record(&plain, sequence, 0, LONGEST);
        record(&list, sequence, 0, start);
        automatic_region_name(&region, CAPTURE_AUTOMATIC_PASS);
        text_append_string(&region.text, "Scene");
        automatic_region_start(&region, &list, number % 2);
        record(&list, sequence, start, LONGEST);
        assert_true(automatic_region_add(&region, &list));

        assert_nests(&region, &list, &plain);
        assert_int_equal(list.count, start + region.moments.count);
        assert_int_equal(list.open_count, plain.open_count);
        for (uint32_t i = 0; i < plain.open_count; i++)
            assert_same_label(label_list_open_at(&list, i), label_list_open_at(&plain, i));
        Label ours = {0};
        Label theirs = {0};
        assert_int_equal(label_list_inserted(&list, &ours), label_list_inserted(&plain, &theirs));
        assert_same_label(ours, theirs);
        label_list_free(&list);
        label_list_free(&plain);
    }
    automatic_region_free(&region);
}

int main(void) {
    const struct CMUnitTest tests[] = {cmocka_unit_test(the_programs_labels_stay_as_they_were)};
    return cmocka_run_group_tests(tests, NULL, NULL);
}
