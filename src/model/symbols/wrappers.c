#include "model/symbols/wrappers.h"
#include "base/glob.h"
#include "symbols/function_names.h"

/* clang-format off */
static const char *const file_names[] = {
    "vulkan*.hpp", "vulkan*.cppm", "vk_mem_alloc*", "D3D12MemAlloc.*", "VkBootstrap*", "volk.[ch]",
    "d3dx12*.h", "gpunames.h",
    /* In MinGW's headers, C calls a COM method through an inline function. */
    "d3d1[012].h", "d3d1[01]_[1-4].h", "dxgi.h", "dxgi1_[2-6].h", NULL,
};

static const char *const file_paths[] = {"*/include/c++/*", "/rustc/*/library/*", NULL};

/* These match the short form. */
static const char *const functions[] = {
    /* Allocators. */
    "vma[A-Z]*", "Vma[A-Z]*", "vma::*", "D3D12MA::*", "vk_mem::*", "gpu_allocator::*",
    "gpu_alloc::*", "gpu_alloc_*::*", "gpu_descriptor::*",
    /* Bindings. */
    "vk::raii::*", "vkb::*", "ash::*", "erupt::*", "vulkanalia::*", "vulkano::*", "wgpu::*",
    "wgpu_core::*", "wgpu_hal::*", "Microsoft::WRL::*", "winrt::*", "windows::Win32::*",
    /* Standard libraries. */
    "std::*", "__gnu_cxx::*",
    /* Foreign-function glue. */
    "ffi_call*", "_cgo_*", "runtime.asmcgocall*", "runtime.cgocall*", "Java_org_lwjgl_*", NULL,
};

/* A program may have such namespaces of its own, so where there is a file, that decides. */
static const char *const functions_without_file[] = {
    "vk::*", "core::ops::*", "core::iter::*", "core::option::*", "core::result::*", "core::ptr::*",
    "alloc::vec::*", "alloc::boxed::*", "alloc::sync::*", NULL,
};

static const char *const modules[] = {
    "libc.so*", "libpthread.so*", "ld-linux*", "libstdc++*", "libc++*", "libffi*", "_ctypes.*",
    "_cffi_backend.*", "liblwjgl*", "lwjgl*.dll", "libjnidispatch*", "libVulkanMemoryAllocator*",
    "ntdll.dll", "kernel32.dll", "KERNEL32.DLL", "ucrtbase.dll", "msvcrt.dll", NULL,
};
/* clang-format on */

typedef struct Wrapper {
    const char *function, *module;
} Wrapper;

static LIST_OF(Wrapper) added;
static Arena added_globs;

void wrappers_add(const char *function, const char *module) {
    *LIST_PUSH(added) = (Wrapper){.function = arena_string(&added_globs, function),
                                  .module = arena_string(&added_globs, module)};
}

bool symbol_function_matches(const Symbol *symbol, const char *glob) {
    return function_matches(glob, symbol->function) || function_matches(glob, symbol->verbatim);
}

bool symbol_module_matches(const Symbol *symbol, const char *glob) {
    return symbol->module && (glob_matches(glob, path_base_name(symbol->module)) ||
                              glob_matches(glob, symbol->module));
}

static bool any_matches(const char *const *globs, const char *text) {
    while (*globs && !glob_matches(*globs, text))
        globs++;
    return *globs != NULL;
}

static bool is_built_in(const Symbol *symbol) {
    if (symbol->module && any_matches(modules, path_base_name(symbol->module)))
        return true;
    if (symbol->file && (any_matches(file_names, path_base_name(symbol->file)) ||
                         any_matches(file_paths, symbol->file)))
        return true;
    if (!symbol->function)
        return false;
    Text name = {0};
    function_shorten(symbol->function, &name);
    bool matches = any_matches(functions, must_string(&name)) ||
                   (!symbol->file && any_matches(functions_without_file, must_string(&name)));
    text_free(&name);
    return matches;
}

bool symbol_is_wrapper(const Symbol *symbol) {
    for (size_t i = 0; i < added.count; i++) {
        const Wrapper *wrapper = &added.items[i];
        if ((!wrapper->function || symbol_function_matches(symbol, wrapper->function)) &&
            (!wrapper->module || symbol_module_matches(symbol, wrapper->module)))
            return true;
    }
    return is_built_in(symbol);
}
