#include "d3d/code_ranges.h"
#include "os/atomic.h"

enum {
    MAX_RUNTIME_MODULES = 32
};

typedef struct Range {
    uintptr_t start, size;
} Range;

/* An entry of `runtime` whose size is 0 is free: its module has been unloaded. */
static Range ours;
static Range runtime[MAX_RUNTIME_MODULES];
static uint32_t runtime_count;

static Range range_of(const void *module) {
    return (Range){.start = (uintptr_t)module,
                   .size = win32_headers(module)->OptionalHeader.SizeOfImage};
}

bool code_is_ours(const void *address) {
    return (uintptr_t)address - ours.start < ours.size;
}

bool code_is_runtime(const void *address) {
    for (uint32_t i = 0, count = atomic_get32(&runtime_count); i < count; i++)
        if ((uintptr_t)address - runtime[i].start < runtime[i].size)
            return true;
    return code_is_ours(address);
}

void code_ranges_pin_runtime(void) {
    HMODULE module;
    for (uint32_t i = 0; i < atomic_get32(&runtime_count); i++)
        if (runtime[i].size)
            GetModuleHandleExW(GET_MODULE_HANDLE_EX_FLAG_FROM_ADDRESS |
                                   GET_MODULE_HANDLE_EX_FLAG_PIN,
                               (const wchar_t *)runtime[i].start, &module);
}

void code_ranges_set_ours(const void *module) {
    ours = range_of(module);
}

void code_ranges_add_runtime(const void *module) {
    uint32_t at = 0;
    while (at < runtime_count && runtime[at].size)
        at++;
    if (at < MAX_RUNTIME_MODULES) {
        runtime[at] = range_of(module);
        atomic_set32(&runtime_count, at == runtime_count ? at + 1 : runtime_count);
    }
}

void code_ranges_remove(const void *module) {
    for (uint32_t i = 0; i < runtime_count; i++)
        if (runtime[i].start == (uintptr_t)module)
            runtime[i].size = 0;
}
