/* What the readers of shader code make of containers that no compiler here writes. */
#include "base/pattern.h"
#include "track/shaders/dxbc.h"
#include "track/shaders/spirv.h"
#include "unit.h"

#include <stdlib.h>

#define OP(opcode, words) ((words) << 16 | (opcode))
#define TEXT(a, b, c, d) ((a) | (b) << 8 | (c) << 16 | (d) << 24)
#define HEADER 0x07230203, 0x10000, 0, 20, 0
#define MAIN(model) OP(15, 5), model, 1, TEXT('m', 'a', 'i', 'n'), 0
#define STRING(id) OP(7, 4), id, TEXT('a', '/', 's', 'k'), TEXT('y', 0, 0, 0)
#define SOURCE(id) OP(3, 4), 2, 450, id
#define BYTES(array) ((Bytes){.data = (const char *)(array), .size = sizeof(array)})

static void assert_name(CodeName name, const char *expected) {
    assert_string_equal(name.text, expected);
}

static void assert_folds_to(CodeName name, const char *expected) {
    Text pattern = {0};
    pattern_append(&pattern, bytes_of(name.text));
    assert_string_equal(text_string(&pattern), expected);
    text_free(&pattern);
}

static void swap_bytes(uint32_t *words, size_t size) {
    for (size_t i = 0; i < size / sizeof *words; i++)
        words[i] = __builtin_bswap32(words[i]);
}

static void either_byte_order_has_one_name(void **state) {
    uint32_t named[] = {HEADER, MAIN(4), STRING(2), SOURCE(2)};
    uint32_t bare[] = {HEADER, MAIN(4)};
    for (int order = 0; order < 2; order++) {
        assert_name(spirv_name(BYTES(named)), "sky");
        /* Suppression files hold such names, so the hash must not change between releases. */
        assert_name(spirv_name(BYTES(bare)), "fragment 6a5929f1");
        swap_bytes(named, sizeof named);
        swap_bytes(bare, sizeof bare);
    }
}

static void only_a_source_before_the_functions_counts(void **state) {
    const uint32_t late[] = {HEADER, MAIN(0), OP(54, 1), STRING(2), SOURCE(2)};
    const uint32_t stray_string[] = {HEADER, MAIN(0), STRING(2)};
    const uint32_t no_length[] = {HEADER, MAIN(0), OP(7, 0), STRING(2), SOURCE(2)};
    const uint32_t two_stages[] = {HEADER, MAIN(0), MAIN(4)};
    assert_folds_to(spirv_name(BYTES(late)), "vertex *");
    assert_folds_to(spirv_name(BYTES(stray_string)), "vertex *");
    assert_folds_to(spirv_name(BYTES(no_length)), "vertex *");
    assert_folds_to(spirv_name(BYTES(two_stages)), "shader *");
}

static void every_hash_folds(void **state) {
    const uint32_t hashes[] = {0, 0xabcdefab, 0x12345678, 0xabcdefa1, 0x1abcdefa};
    for (size_t i = 0; i < sizeof hashes / sizeof *hashes; i++)
        assert_folds_to(code_name_from_hash("mesh", hashes[i]), "mesh *");
}

typedef struct Container {
    uint32_t words[16];
    char debug_name[40];
} Container;

static Container container(uint32_t checksum, uint32_t stage, const char *debug_name) {
    Container made = {.words = {TEXT('D', 'X', 'B', 'C'), checksum, 0, 0, 0, 1, sizeof made, 2, 40,
                                52, TEXT('D', 'X', 'I', 'L'), 4, stage << 16 | 0x60,
                                TEXT('I', 'L', 'D', 'N'), 44, (uint32_t)strlen(debug_name) << 16}};
    memcpy(made.debug_name, debug_name, strlen(debug_name) + 1);
    return made;
}

static CodeName name_of(Container made) {
    return dxbc_name((Bytes){.data = (const char *)&made, .size = sizeof made});
}

static void a_container_goes_by_its_debug_name_or_checksum(void **state) {
    assert_name(name_of(container(0x78563412, 0, "C:\\pdbs\\water_ps.pdb")), "water_ps");
    assert_name(name_of(container(0x78563412, 0, "")), "pixel 12345678");
    assert_name(name_of(container(0x78563412, 13, "0123456789abcdef0123456789abcdef.pdb")),
                "mesh 12345678");
    assert_name(name_of(container(0x78563412, 999, "")), "shader 12345678");
    CodeName unsigned_one = name_of(container(0, 5, ""));
    assert_folds_to(unsigned_one, "compute *");
    assert_string_not_equal(unsigned_one.text, "compute 00000000");
}

/* Each copy is unaligned, and ends where its allocation does, for the address sanitizer. */
static void check_cuts(Bytes whole, CodeName (*read)(Bytes), const char *whole_name) {
    for (size_t size = 0; size <= whole.size; size++) {
        char *copy = malloc(size + 1);
        memcpy(copy + 1, whole.data, size);
        CodeName name = read((Bytes){.data = copy + 1, .size = size});
        free(copy);
        assert_int_equal(strcmp(name.text, whole_name) == 0, size == whole.size);
    }
}

static void code_is_read_only_within_its_size(void **state) {
    const uint32_t module[] = {HEADER, MAIN(4), STRING(2), SOURCE(2)};
    Container made = container(1, 0, "sky.pdb");
    check_cuts(BYTES(module), spirv_name, "sky");
    check_cuts((Bytes){.data = (const char *)&made, .size = sizeof made}, dxbc_name, "sky");
}

int main(void) {
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(either_byte_order_has_one_name),
        cmocka_unit_test(only_a_source_before_the_functions_counts),
        cmocka_unit_test(every_hash_folds),
        cmocka_unit_test(a_container_goes_by_its_debug_name_or_checksum),
        cmocka_unit_test(code_is_read_only_within_its_size),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}
