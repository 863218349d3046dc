#include "unit.h"

#include "symbols/function_names.h"

static void assert_short(const char *function, const char *expected) {
    Text text = {0};
    function_shorten(function, &text);
    assert_string_equal(text_string(&text), expected);
    text_free(&text);
}

static void cxx_loses_types_and_keeps_scopes(void **state) {
    (void)state;
    assert_short("main", "main");
    assert_short("game::load(std::basic_string<char, std::allocator<char> > const&)", "game::load");
    assert_short("std::pair<int, int> const& ui::Pool<void (*)(int)>::grow<2>(int) const &",
                 "ui::Pool::grow");
    assert_short("(anonymous namespace)::Sky::name[abi:cxx11]() const", "Sky::name");
    assert_short("decltype (({parm#1}->f)()) call<((1)>(2))>(T*)", "call");
    assert_short("World::step(int)::{lambda(auto:1&)#2}::operator()<int>(int&) const",
                 "World::step::{lambda}");
    assert_short("Scene::~Scene()", "Scene::~Scene");
    assert_short("load(int) [clone .cold]", "load");
}

static void operators_keep_their_signs(void **state) {
    (void)state;
    assert_short("Maker::operator()(int) const", "Maker::operator()");
    assert_short("Log& operator<< <int>(Log&, int)", "operator<<");
    assert_short("Handle<int>::operator->() const", "Handle::operator->");
    assert_short("Handle::operator bool() const", "Handle::operator bool");
    assert_short("operator_table(int)", "operator_table");
}

static void rust_goes_by_the_type(void **state) {
    (void)state;
    assert_short("game::load::{{closure}}", "game::load::{{closure}}");
    assert_short("<game::Sky<T> as core::ops::drop::Drop>::drop", "game::Sky::drop");
    assert_short("<game::Sky>::new::<u32>", "game::Sky::new");
    assert_short(
        "wgpu_hal::vulkan::device::<impl wgpu_hal::Device for wgpu_hal::vulkan::Device>::make",
        "wgpu_hal::vulkan::Device::make");
    assert_short("main.(*Sky).load", "main.(*Sky).load");
}

static void every_short_text_of_brackets_gives_a_name(void **state) {
    (void)state;
    static const char *const parts[] = {
        "<", ">", "(", ")", "[", "::", "->", " ", "operator", "{lambda", "impl ", " as "};
    const size_t count = sizeof parts / sizeof *parts;
    for (size_t number = 0; number < count * count * count * count; number++) {
        Text function = {0};
        Text text = {0};
        for (size_t i = 0, rest = number; i < 4; i++, rest /= count)
            text_append_string(&function, parts[rest % count]);
        function_shorten(function.bytes, &text);
        assert_true(text.length > 0 && text.length == strlen(text.bytes));
        text_free(&function);
        text_free(&text);
    }
}

static void a_rule_may_leave_out_what_tables_do(void **state) {
    (void)state;
    assert_true(function_matches("Pool<int>::grow", "Pool<int>::grow(int)"));
    assert_true(function_matches("Pool::grow", "void Pool<int>::grow<2>(int)"));
    assert_false(function_matches("grow", "void Pool<int>::grow<2>(int)"));
    assert_false(function_matches("*", NULL));
}

int main(void) {
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(cxx_loses_types_and_keeps_scopes),
        cmocka_unit_test(operators_keep_their_signs),
        cmocka_unit_test(rust_goes_by_the_type),
        cmocka_unit_test(every_short_text_of_brackets_gives_a_name),
        cmocka_unit_test(a_rule_may_leave_out_what_tables_do),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}
