/* See main.c. OUTER_SYMBOL gives the outer function the name that another language would. */
#include <stdio.h>
#include <stdlib.h>
#include <vulkan/vulkan.h>

#ifdef OUTER_SYMBOL
static int make_named(int count) __asm__(OUTER_SYMBOL);
#endif
int make_outer(int count);

/* The unlikely path gives optimized code several ranges of addresses. */
static inline __attribute__((always_inline)) int make_inner(int count) {
    VkInstanceCreateInfo info = {.sType = VK_STRUCTURE_TYPE_INSTANCE_CREATE_INFO};
    VkInstance instance;
    if (__builtin_expect(count > 9, 0))
        abort();
    printf("make_inner %d\n", __LINE__ + 1);
    VkResult result = vkCreateInstance(&info, NULL, &instance);
    return printf("result %d\n", result) < 0;
}

#ifdef OUTER_SYMBOL
static int make_named(int count) {
    return make_inner(count);
}

int make_outer(int count) {
    return make_named(count);
}
#else
int make_outer(int count) {
    printf("make_outer %d\n", __LINE__ + 1);
    return make_inner(count);
}
#endif
