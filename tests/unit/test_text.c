#include "base/glob.h"
#include "base/text.h"
#include "base/text_file.h"
#include "base/units.h"
#include "track/settings.h"
#include "unit.h"

#include <stdlib.h>
#include <string.h>

static void assert_quoted(const char *foreign, const char *expected) {
    Text text = {0};
    text_append_quoted(&text, foreign, strlen(foreign));
    assert_string_equal(text_string(&text), expected);
    text_free(&text);
}

static void foreign_text_becomes_inert(void **state) {
    assert_quoted("a\"b\\\n\x1b[0m\x7f", "\"a\\\"b\\\\\\n\\x1b[0m\\x7f\"");
    assert_quoted("\xc2\x9b \xc3\xa9", "\"\\u009b \xc3\xa9\"");
    /* Overlong, a surrogate, past U+10FFFF, and cut short. */
    assert_quoted("\xc0\xaf\xed\xa0\x80", "\"\\xc0\\xaf\\xed\\xa0\\x80\"");
    assert_quoted("\xf4\x90\x80\x80\xe2\x82", "\"\\xf4\\x90\\x80\\x80\\xe2\\x82\"");
}

static void assert_decoded(const char *bytes, size_t size, const char *expected) {
    const char *problem;
    char *text = text_file_decode(bytes, size, &problem);
    if (expected)
        assert_string_equal(text, expected);
    else
        assert_true(!text && problem);
    free(text);
}

#define DECODES(bytes, expected) assert_decoded(bytes, sizeof(bytes) - 1, expected)

static void files_decode_as_they_are_marked(void **state) {
    DECODES("", "");
    DECODES("\xef\xbb\xbfx\r\ny\rz\x1a", "x\ny\nz");
    DECODES("\xff\xfex\0\x3c\xd8\x11\xdf", "x\xf0\x9f\x8c\x91");
    DECODES("\0x\0y", "xy");
    DECODES("\xff\xfex\0\x3c\xd8", NULL);
    DECODES("\xff\xfex", NULL);
    DECODES("xy\0z", NULL);
}

static void globs_match(void **state) {
    assert_true(glob_matches("*", ""));
    assert_true(glob_matches("a*b*c", "a/b/b/c"));
    assert_true(glob_matches("?x", "\xc3\xa9x"));
    assert_true(glob_matches("[a-c][!0-9]", "bz"));
    assert_true(glob_matches("lights[3]", "lights[3]"));
    assert_true(glob_matches("\\*[*", "*[x"));
    assert_false(glob_matches("\\*", "x"));
    assert_false(glob_matches("a*b", "abc"));
    assert_false(glob_matches("[a-c]", "d"));
}

static uint64_t parse_size(const char *value) {
    Settings settings = {.max_size = 0};
    setting_parse(setting_find("MAX_SIZE"), value, &settings);
    return settings.max_size;
}

static void sizes_parse(void **state) {
    assert_int_equal(parse_size("65536"), 65536);
    assert_int_equal(parse_size("1.5 MiB"), 3 << 19);
    assert_int_equal(parse_size("8g"), (uint64_t)8 << 30);
    const char *const bad[] = {"", "M", "63K", "9G", "-1M", "1,5M", "1.2.3M", "1e6", "1Mx"};
    for (size_t i = 0; i < sizeof bad / sizeof *bad; i++)
        assert_int_equal(parse_size(bad[i]), 0);
}

static void numbers_read_well(void **state) {
    assert_string_equal(count_text(1234567).text, "1,234,567");
    assert_string_equal(size_text(1023).text, "1023 B");
    assert_string_equal(size_text(102400).text, "100 KiB");
    assert_string_equal(size_text(1048575).text, "1.00 MiB");
    assert_string_equal(duration_text(2500000).text, "2.50 ms");
    assert_string_equal(duration_text(1000000000000).text, "16 min 40 s");
    assert_string_equal(duration_text(27260000000000).text, "7 h 34 min");
}

static void a_cut_splits_no_character(void **state) {
    (void)state;
    const char text[] = "a\xe2\x82\xac\xf0\x9f\x99\x82";
    const size_t kept[] = {0, 1, 1, 1, 4, 4, 4, 4, 8, 8};
    for (size_t longest = 0; longest < sizeof kept / sizeof *kept; longest++)
        assert_int_equal(utf8_cut(text, sizeof text - 1, longest), kept[longest]);
    assert_int_equal(utf8_cut("\x80\x80\x80\x80\x80\x80\x80", 7, 5), 5);
}

static void each_byte_is_judged_alike_wherever_it_lies(void **state) {
    (void)state;
    for (int byte = 0; byte < 256; byte++) {
        bool is_plain = byte >= ' ' && byte < 0x7f && !strchr("\"\\<", byte);
        for (size_t at = 0; at < 19; at++) {
            char text[19] = "plain ~!#[]=; text.";
            text[at] = (char)byte;
            assert_int_equal(text_plain_length(text, sizeof text), is_plain ? sizeof text : at);
        }
    }
}

int main(void) {
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(foreign_text_becomes_inert),
        cmocka_unit_test(files_decode_as_they_are_marked),
        cmocka_unit_test(a_cut_splits_no_character),
        cmocka_unit_test(each_byte_is_judged_alike_wherever_it_lies),
        cmocka_unit_test(globs_match),
        cmocka_unit_test(sizes_parse),
        cmocka_unit_test(numbers_read_well),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}
