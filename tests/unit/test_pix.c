#include "d3d/labels/pix.h"
#include "unit.h"

#include <math.h>
#include <stdlib.h>

typedef struct Blob {
    uint64_t words[80];
    size_t count;
} Blob;

static void put(Blob *blob, uint64_t word) {
    blob->words[blob->count++] = word;
}

static uint64_t real(double value) {
    uint64_t word;
    memcpy(&word, &value, sizeof word);
    return word;
}

/* What follows the NUL is junk, as when pix3.h copies whole chunks. */
static void put_text(Blob *blob, const void *text, size_t size, size_t chunk) {
    size_t padded = (size + chunk - 1) / chunk * chunk;
    memcpy(memset(blob->words + blob->count, '%', padded), text, size);
    blob->count += padded / 8;
}

static void put_string(Blob *blob, const void *text, size_t size, size_t chunk, bool is_narrow) {
    put(blob, (uint64_t)chunk << 55 | (uint64_t)is_narrow << 54);
    put_text(blob, text, size, chunk);
}

static Blob begin_with(const char *format) {
    Blob blob = {.words = {1 << 10, 0}, .count = 2};
    put_string(&blob, format, strlen(format) + 1, 8, true);
    return blob;
}

/* The data is copied, so that a sanitizer sees a read past its end. */
static uint32_t decode(uint32_t metadata, const void *data, size_t size, Text *text) {
    char *copy = memcpy(malloc(size + !size), data, size);
    uint32_t color = pix_decode(metadata, (Bytes){.data = copy, .size = size}, text);
    free(copy);
    return color;
}

static uint32_t assert_decodes(uint32_t metadata, const Blob *blob, const char *expected) {
    Text text = {0};
    uint32_t color = decode(metadata, blob->words, 8 * blob->count, &text);
    assert_string_equal(text_string(&text), expected);
    for (size_t size = 0; size < 8 * blob->count; size++)
        decode(metadata, blob->words, size, &text);
    text_free(&text);
    return color;
}

static void conversions_follow_microsofts_printf(void **state) {
    const struct {
        const char *format;
        uint64_t first, second;
        const char *expected;
    } cases[] = {
        {"%d|%u", (uint64_t)-5, (uint64_t)-1, "-5|4294967295"},
        {"%ld|%lld", 0x100000002, 0x100000002, "2|4294967298"},
        {"%I64d|%hd", (uint64_t)INT64_MIN, 0xffff, "-9223372036854775808|-1"},
        {"%05d|%-4d|", (uint64_t)-42, 7, "-0042|7   |"},
        {"%+d|%8.3d", 1, 2, "+1|     002"},
        {"%#x|%#06X", 255, 255, "0xff|0X00FF"},
        {"%#o|%hhu", 8, 0x1ff, "010|255"},
        {"%*d|", (uint64_t)-3, 1, "1  |"},
        {"%.2f|%g", real(2.5), real(-0.125), "2.50|-0.125"},
        {"%07.1f|%.1E", real(-1.5), real(1250000.0 * 2), "-0001.5|2.5E+06"},
        {"%05f|%.*f", real(INFINITY), 1, "  inf|%.*f"},
        {"%c%lc", 'A', 0x20ac, "A\xe2\x82\xac"},
        {"a%nb%d", 0x1234, 3, "ab3"},
        {"100%% %y 5% %d %d %d", 1, 2, "100% %y 5% 1 2 %d"},
        {"%s %d %", 12345, 6, "%s 6 %"},
        {"%s|%S", 0, 0, "(null)|(null)"},
    };
    for (size_t i = 0; i < sizeof cases / sizeof *cases; i++) {
        Blob blob = begin_with(cases[i].format);
        put(&blob, cases[i].first);
        put(&blob, cases[i].second);
        assert_decodes(PIX_BLOB, &blob, cases[i].expected);
    }
}

static void a_huge_field_is_bounded(void **state) {
    Blob blob = begin_with("%99999999999999d%.*f");
    put(&blob, 1);
    put(&blob, INT32_MAX);
    put(&blob, real(1e308));
    Text text = {0};
    decode(PIX_BLOB, blob.words, 8 * blob.count, &text);
    assert_int_equal(text.length, 64 + 309 + 1 + 64);
    text_free(&text);
}

static void strings_go_by_their_headers(void **state) {
    static const uint16_t wide[] = {'M', 0xd83c, 0xdf11, 0xd800, '!', 0};
    Blob blob = begin_with("%s/%s/%.*s/%d");
    put_string(&blob, wide, sizeof wide, 8, false);
    put_string(&blob, "Sun", 4, 16, true);
    put(&blob, 2);
    put_string(&blob, "12345678", 9, 8, true);
    put(&blob, 9);
    assert_decodes(PIX_BLOB, &blob, "M\xf0\x9f\x8c\x91\xef\xbf\xbd!/Sun/12/9");
}

static void the_first_layout(void **state) {
    Blob blob = begin_with("50%d%%");
    blob.words[0] = (uint64_t)123 << 20 | 8 << 10;
    blob.words[1] = 0xff102030;
    assert_int_equal(assert_decodes(PIX_BLOB, &blob, "50%d%%"), 0xff102030);
    blob.words[1] = 3;
    assert_int_equal(assert_decodes(PIX_BLOB, &blob, "50%d%%"), 0);
    assert_decodes(3, &blob, "(binary event)");
    blob.words[0] = 5 << 10;
    assert_decodes(PIX_BLOB, &blob, "(binary event)");

    blob = begin_with("Long text is cut");
    blob.count--;
    assert_decodes(PIX_BLOB, &blob, "Long text is cut");
}

static void the_second_layout(void **state) {
    Blob blob = {.words = {6 | 1 << 7 | 0xf3 << 12, 0xff00ff00, 0x7ff612345678}, .count = 3};
    put_text(&blob, "Cascade %d %d", 14, 8);
    put(&blob, 2);
    put(&blob, 0xfff80); /* This ends a block, and lies past the event's size. */
    assert_int_equal(assert_decodes(PIX_BLOB_VERSION_2, &blob, "Cascade 2 %d"), 0xff00ff00);

    static const uint16_t wide[] = {'%', 's', 0};
    blob = (Blob){.words = {4 | 2 << 7 | 0x30 << 12}, .count = 1};
    put_text(&blob, wide, sizeof wide, 8);
    put_string(&blob, "Sun", 4, 8, true);
    assert_int_equal(assert_decodes(PIX_BLOB_VERSION_2, &blob, "Sun"), 0);
}

int main(void) {
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(conversions_follow_microsofts_printf),
        cmocka_unit_test(a_huge_field_is_bounded),
        cmocka_unit_test(strings_go_by_their_headers),
        cmocka_unit_test(the_first_layout),
        cmocka_unit_test(the_second_layout),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}
