#include "gpu.h"
#include "stacks.h"

#include <dlfcn.h>
#include <link.h>
#include <stdio.h>
#include <string.h>
#include <unwind.h>

static Gpu gpu;
static PFN_vkSetDebugUtilsObjectNameEXT set_name;

static _Unwind_Reason_Code print_frame(struct _Unwind_Context *frame, void *unused) {
    uintptr_t address = _Unwind_GetIP(frame);
    struct dl_find_object module;
    if (_dl_find_object((void *)address, &module) == 0)
        address -= module.dlfo_link_map->l_addr;
    if (address)
        printf("0x%zx ", (size_t)address);
    return _URC_NO_REASON;
}

static void create(void) {
    static unsigned count;
    char name[16];
    snprintf(name, sizeof name, "%u", count++);
    VkBufferCreateInfo info = gpu_buffer_info(64, VK_BUFFER_USAGE_VERTEX_BUFFER_BIT);
    VkBuffer buffer;
    CHECK(vkCreateBuffer(gpu.device, &info, NULL, &buffer));
    set_name(gpu.device, &(VkDebugUtilsObjectNameInfoEXT){
                             .sType = VK_STRUCTURE_TYPE_DEBUG_UTILS_OBJECT_NAME_INFO_EXT,
                             .objectType = VK_OBJECT_TYPE_BUFFER,
                             .objectHandle = (uint64_t)buffer,
                             .pObjectName = name});
    putchar('\n');
}

void make_buffer(void) {
    _Unwind_Backtrace(print_frame, NULL);
    create();
}

void make_buffer_unchecked(void) {
    create();
}

#define SCENARIO(function)                                                                         \
    { .name = #function, .run = (function) }

static const struct {
    const char *name;
    Scenario *run;
} scenarios[] = {
    SCENARIO(random_paths),
    SCENARIO(twins),
    SCENARIO(stale_words),
    SCENARIO(threads),
    SCENARIO(many_stacks),
    SCENARIO(generated_code),
    SCENARIO(contexts),
    SCENARIO(signals),
    SCENARIO(wrong_tables),
    SCENARIO(swap_plugins),
    SCENARIO(use_damaged_plugins),
    SCENARIO(move_plugin),
    SCENARIO(hold_loader_lock),
};

int main(int count, char **words) {
    for (size_t i = 0; count > 1 && i < sizeof scenarios / sizeof *scenarios; i++) {
        if (strcmp(scenarios[i].name, words[1]) == 0) {
            gpu = gpu_open(NULL);
            set_name = DEVICE_FUNCTION(&gpu, vkSetDebugUtilsObjectNameEXT);
            scenarios[i].run(words + 2);
            return 0;
        }
    }
    return 2;
}
