/* gpunames.h: names, tags and labels for Vulkan and Direct3D, in C11 and C++11.
 *
 * It needs no library and no layer. Include it after vulkan.h, volk.h or Direct3D's headers.
 *
 *     GPUNAMES_INIT(instance);                          once, before other threads use the rest
 *     GPUNAMES_NAME(device, buffer, "crate/%d", i);     the type is deduced from the handle
 *     GPUNAMES_TAG(device, shader, key, data, size);
 *     GPUNAMES_BEGIN(commands, "Shadows");              on a command buffer or a queue
 *     GPUNAMES_INSERT(commands, "Cascade %d", i);
 *     GPUNAMES_END(commands);
 *     GPUNAMES_SCOPE(commands, "Bloom");                ends with the enclosing block
 *     GPUNAMES_FRAME(queue);                            ends a frame, where nothing is presented
 *
 * Direct3D needs no INIT. Names and tags go on any of its objects, and labels on a Direct3D 11
 * context or a Direct3D 12 command list or queue.
 *
 * BEGIN, INSERT and SCOPE have twins that end in _COLOR and take 0xRRGGBB before the text. A text
 * with no arguments after it is used as it is, and not as a format.
 *
 * Nothing happens where the instance was made without VK_EXT_debug_utils. With NDEBUG defined,
 * and neither GPUNAMES_PROFILE nor PROFILE, no code is generated and no argument is evaluated.
 * Define GPUNAMES_ENABLED as 0 or 1 to decide for yourself.
 *
 * Names that end in an underscore are private. */
#ifndef GPUNAMES_H
#define GPUNAMES_H

#ifndef GPUNAMES_ENABLED
#if !defined(NDEBUG) || defined(GPUNAMES_PROFILE) || defined(PROFILE)
#define GPUNAMES_ENABLED 1
#else
#define GPUNAMES_ENABLED 0
#endif
#endif

#define GPUNAMES_BEGIN(target, ...) GPUNAMES_BEGIN_COLOR(target, GPUNAMES_NO_COLOR, __VA_ARGS__)
#define GPUNAMES_INSERT(target, ...) GPUNAMES_INSERT_COLOR(target, GPUNAMES_NO_COLOR, __VA_ARGS__)
#define GPUNAMES_SCOPE(target, ...) GPUNAMES_SCOPE_COLOR(target, GPUNAMES_NO_COLOR, __VA_ARGS__)
#define GPUNAMES_NO_COLOR 0xffffffffU

#if !GPUNAMES_ENABLED

/* Never defined: inside sizeof it only keeps variables from looking unused. */
#ifdef __cplusplus
template <typename... Arguments> int gpunames_unused_(const Arguments &...);
#else
int gpunames_unused_(int, ...);
#endif
#define GPUNAMES_UNUSED_(...) ((void)sizeof(gpunames_unused_(0, __VA_ARGS__)))

#define GPUNAMES_INIT(...) GPUNAMES_UNUSED_(__VA_ARGS__)
#define GPUNAMES_INIT_WITH(...) GPUNAMES_UNUSED_(__VA_ARGS__)
#define GPUNAMES_NAME(...) GPUNAMES_UNUSED_(__VA_ARGS__)
#define GPUNAMES_NAME_AS(...) GPUNAMES_UNUSED_(__VA_ARGS__)
#define GPUNAMES_TAG(...) GPUNAMES_UNUSED_(__VA_ARGS__)
#define GPUNAMES_TAG_AS(...) GPUNAMES_UNUSED_(__VA_ARGS__)
#define GPUNAMES_BEGIN_COLOR(...) GPUNAMES_UNUSED_(__VA_ARGS__)
#define GPUNAMES_INSERT_COLOR(...) GPUNAMES_UNUSED_(__VA_ARGS__)
#define GPUNAMES_SCOPE_COLOR(...) GPUNAMES_UNUSED_(__VA_ARGS__)
#define GPUNAMES_END(...) GPUNAMES_UNUSED_(__VA_ARGS__)
#define GPUNAMES_FRAME(...) GPUNAMES_UNUSED_(__VA_ARGS__)

#else

#include <stdarg.h>
#include <stddef.h>
#include <stdint.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>

#if defined(_WIN32) && (defined(__d3d10_h__) || defined(__d3d11_h__) || defined(__d3d12_h__))
#define GPUNAMES_DIRECT3D_
#elif !defined(VULKAN_CORE_H_)
#include <vulkan/vulkan_core.h>
#endif

/* ---- Text ---- */

/* One source for both languages cannot follow these. */
#if defined(__GNUC__) && defined(__cplusplus)
#pragma GCC diagnostic push
#pragma GCC diagnostic ignored "-Wold-style-cast"
#pragma GCC diagnostic ignored "-Wzero-as-null-pointer-constant"
#endif

#if defined(__MINGW32__)
#define GPUNAMES_PRINTF_ __attribute__((format(__MINGW_PRINTF_FORMAT, 1, 2)))
#elif defined(__GNUC__)
#define GPUNAMES_PRINTF_ __attribute__((format(printf, 1, 2)))
#else
#define GPUNAMES_PRINTF_
#endif

/* A borrowed string, or a formatted one: in `room` if it fits, else in `owned`. */
typedef struct gpunames_text_ {
    const char *borrowed;
    char *owned;
    size_t length;
    char room[104];
} gpunames_text_;

/* Once this is inlined, the length of a literal is a constant. */
static inline gpunames_text_ gpunames_plain_(const char *string) {
    gpunames_text_ text;
    text.borrowed = string ? string : "";
    text.owned = NULL;
    text.length = strlen(text.borrowed);
    return text;
}

static inline GPUNAMES_PRINTF_ gpunames_text_ gpunames_format_(const char *format, ...) {
    gpunames_text_ text;
    va_list values_;
    va_start(values_, format);
    int length = vsnprintf(text.room, sizeof text.room, format, values_);
    va_end(values_);
    if (length < 0)
        return gpunames_plain_(format);
    text.borrowed = NULL;
    text.length = (size_t)length;
    text.owned = text.length < sizeof text.room ? NULL : (char *)malloc(text.length + 1);
    if (text.owned) {
        va_start(values_, format);
        vsnprintf(text.owned, text.length + 1, format, values_);
        va_end(values_);
    } else if (text.length >= sizeof text.room) {
        text.length = sizeof text.room - 1;
    }
    return text;
}

static inline const char *gpunames_string_(const gpunames_text_ *text) {
    return text->borrowed ? text->borrowed : text->owned ? text->owned : text->room;
}

/* The extra expansion is for MSVC's traditional preprocessor. */
#define GPUNAMES_EXPAND_(tokens) tokens
#define GPUNAMES_17TH_(a, b, c, d, e, f, g, h, i, j, k, l, m, n, o, p, chosen, ...) chosen
#define GPUNAMES_F_ gpunames_format_
#define GPUNAMES_TEXT_(...)                                                                        \
    GPUNAMES_EXPAND_(GPUNAMES_17TH_(                                                               \
        __VA_ARGS__, GPUNAMES_F_, GPUNAMES_F_, GPUNAMES_F_, GPUNAMES_F_, GPUNAMES_F_, GPUNAMES_F_, \
        GPUNAMES_F_, GPUNAMES_F_, GPUNAMES_F_, GPUNAMES_F_, GPUNAMES_F_, GPUNAMES_F_, GPUNAMES_F_, \
        GPUNAMES_F_, GPUNAMES_F_, gpunames_plain_, 0))                                             \
    (__VA_ARGS__)

/* What a label goes on: one of these is set. */
typedef struct gpunames_target_ {
    void *commands, *queue, *direct3d;
} gpunames_target_;

enum {
    GPUNAMES_INSERTS_,
    GPUNAMES_BEGINS_,
    GPUNAMES_ENDS_
};

/* ---- Direct3D ---- */

#ifdef GPUNAMES_DIRECT3D_

typedef void (*gpunames_method_)(void);

static inline gpunames_method_ gpunames_slot_(void *object, int slot) {
    return (*(gpunames_method_ **)object)[slot];
}

/* Returns the interface with a reference added, or NULL. */
static inline void *gpunames_query_(void *object, const GUID *id) {
    typedef HRESULT(WINAPI * query_function)(void *, const GUID *, void **);
    void *found = NULL;
    return object && ((query_function)gpunames_slot_(object, 0))(object, id, &found) == S_OK ? found
                                                                                             : NULL;
}

static inline void gpunames_release_(void *object) {
    typedef ULONG(WINAPI * release_function)(void *);
    ((release_function)gpunames_slot_(object, 2))(object);
}

/* Each kind of interface has SetPrivateData at another place in its table. */
static inline void gpunames_d3d_set_(void *object, const GUID *key, const void *data, size_t size) {
    typedef HRESULT(WINAPI * set_function)(void *, const GUID *, UINT, const void *);
    static const struct {
        GUID id;
        int slot;
    } kinds[] = {
        /* ID3D11DeviceChild, ID3D12Object, ID3D10DeviceChild, ID3D11Device, ID3D10Device,
           IDXGIObject */
        {{0x1841e5c8, 0x16b0, 0x489b, {0xbc, 0xc8, 0x44, 0xcf, 0xb0, 0xd5, 0xde, 0xae}}, 5},
        {{0xc4fec28f, 0x7966, 0x4e95, {0x9f, 0x94, 0xf4, 0x31, 0xcb, 0x56, 0xc3, 0xb8}}, 4},
        {{0x9b7e4c00, 0x342c, 0x4106, {0xa1, 0x9f, 0x4f, 0x27, 0x04, 0xf6, 0x89, 0xf0}}, 5},
        {{0xdb6f6ddb, 0xac77, 0x4e88, {0x82, 0x53, 0x81, 0x9d, 0xf9, 0xbb, 0xf1, 0x40}}, 35},
        {{0x9b7e4c0f, 0x342c, 0x4106, {0xa1, 0x9f, 0x4f, 0x27, 0x04, 0xf6, 0x89, 0xf0}}, 67},
        {{0xaec22fb8, 0x76f3, 0x4639, {0x9b, 0xe0, 0x28, 0xeb, 0x43, 0xa6, 0x7a, 0x2e}}, 3},
    };
    for (size_t i = 0; i < sizeof kinds / sizeof *kinds; i++) {
        void *found = gpunames_query_(object, &kinds[i].id);
        if (!found)
            continue;
        ((set_function)gpunames_slot_(found, kinds[i].slot))(found, key, (UINT)size,
                                                             size ? data : NULL);
        gpunames_release_(found);
        return;
    }
}

static inline void gpunames_d3d_name_(void *object, gpunames_text_ text) {
    static const GUID debug_object_name = {
        0x429b8c22, 0x9188, 0x4b0c, {0x87, 0x42, 0xac, 0xb0, 0xbf, 0x85, 0xc2, 0x00}};
    gpunames_d3d_set_(object, &debug_object_name, gpunames_string_(&text), text.length);
    free(text.owned);
}

/* The key becomes the last 16 digits of a GUID. */
static inline void gpunames_d3d_tag_(void *object, uint64_t key, const void *data, size_t size) {
    GUID id = {0, 0, 0, {0}};
    for (int i = 0; i < 8; i++)
        id.Data4[i] = (unsigned char)(key >> (56 - 8 * i));
    if (size)
        gpunames_d3d_set_(object, &id, data, size);
}

/* Writes the event as pix3.h does, so that PIX and RenderDoc show it too. That layout holds 471
 * bytes of text. `first_slot` has SetMarker, and BeginEvent and EndEvent follow it. */
static inline void gpunames_pix_event_(void *target, int first_slot, int action, uint32_t color,
                                       const gpunames_text_ *text) {
    typedef void(WINAPI * event_function)(void *, UINT, const void *, UINT);
    typedef void(WINAPI * end_function)(void *);
    gpunames_method_ method = gpunames_slot_(target, first_slot + action);
    if (action == GPUNAMES_ENDS_) {
        ((end_function)method)(target);
        return;
    }
    uint64_t words[64];
    const char *string = gpunames_string_(text);
    size_t length = text->length < 471 ? text->length : 471;
    while (length < text->length && length && (string[length] & 0xc0) == 0x80)
        length--;
    words[0] = (uint64_t)(action == GPUNAMES_BEGINS_ ? 2 : 8) << 10;
    words[1] = color == GPUNAMES_NO_COLOR ? 0 : 0xff000000U | color;
    words[2] = (uint64_t)8 << 55 | (uint64_t)1 << 54;
    words[3 + length / 8] = words[4 + length / 8] = 0;
    memcpy(words + 3, string, length);
    ((event_function)method)(target, 2, words, (UINT)(8 * (4 + length / 8)));
}

/* An ID3DUserDefinedAnnotation has BeginEvent, EndEvent and SetMarker from slot 3 on. */
static inline void gpunames_annotate_(void *annotation, int action, const gpunames_text_ *text) {
    typedef INT(WINAPI * event_function)(void *, const WCHAR *);
    typedef void(WINAPI * marker_function)(void *, const WCHAR *);
    typedef INT(WINAPI * end_function)(void *);
    if (action == GPUNAMES_ENDS_) {
        ((end_function)gpunames_slot_(annotation, 4))(annotation);
        return;
    }
    WCHAR wide[512];
    const char *string = gpunames_string_(text);
    size_t length = text->length < 511 ? text->length : 511;
    while (length < text->length && length && (string[length] & 0xc0) == 0x80)
        length--;
    wide[length ? MultiByteToWideChar(CP_UTF8, 0, string, (int)length, wide, 511) : 0] = 0;
    if (action == GPUNAMES_BEGINS_)
        ((event_function)gpunames_slot_(annotation, 3))(annotation, wide);
    else
        ((marker_function)gpunames_slot_(annotation, 5))(annotation, wide);
}

static inline void gpunames_d3d_label_(void *target, int action, uint32_t color,
                                       const gpunames_text_ *text) {
    static const struct {
        GUID id;
        int first_slot;
    } kinds[] = {
        /* ID3D12GraphicsCommandList, ID3D12CommandQueue, ID3DUserDefinedAnnotation */
        {{0x5b160d0f, 0xac1b, 0x4185, {0x8b, 0xa8, 0xb3, 0xae, 0x42, 0xa5, 0xa4, 0x55}}, 56},
        {{0x0ec870a6, 0x5d7e, 0x4c22, {0x8c, 0xfc, 0x5b, 0xaa, 0xe0, 0x76, 0x16, 0xed}}, 11},
        {{0xb2daad8b, 0x03d4, 0x4dbf, {0x95, 0xeb, 0x32, 0xab, 0x4b, 0x63, 0xd0, 0xab}}, 0},
    };
    for (size_t i = 0; i < sizeof kinds / sizeof *kinds; i++) {
        void *found = gpunames_query_(target, &kinds[i].id);
        if (!found)
            continue;
        if (kinds[i].first_slot)
            gpunames_pix_event_(found, kinds[i].first_slot, action, color, text);
        else
            gpunames_annotate_(found, action, text);
        gpunames_release_(found);
        return;
    }
}

static inline gpunames_target_ gpunames_direct3d_(void *object) {
    gpunames_target_ target = {NULL, NULL, object};
    return target;
}

#ifdef __cplusplus
static inline gpunames_target_ gpunames_to_(IUnknown *object) {
    return gpunames_direct3d_(object);
}

static inline void gpunames_tag_(const void *, IUnknown *object, uint64_t key, const void *data,
                                 size_t size) {
    gpunames_d3d_tag_(object, key, data, size);
}

static inline void gpunames_name_(const void *, IUnknown *object, gpunames_text_ text) {
    gpunames_d3d_name_(object, text);
}
#elif !defined(VULKAN_CORE_H_)
#define GPUNAMES_NAME(device, object, ...)                                                         \
    ((void)sizeof(device), (void)sizeof((object)->lpVtbl),                                         \
     gpunames_d3d_name_(object, GPUNAMES_TEXT_(__VA_ARGS__)))
#define GPUNAMES_TAG(device, object, key, data, size)                                              \
    ((void)sizeof(device), (void)sizeof((object)->lpVtbl),                                         \
     gpunames_d3d_tag_(object, key, data, size))
#define GPUNAMES_TARGET_(target) ((void)sizeof((target)->lpVtbl), gpunames_direct3d_(target))
#endif

#endif

#ifdef __cplusplus
#define GPUNAMES_NAME(device, handle, ...)                                                         \
    gpunames_name_(device, handle, GPUNAMES_TEXT_(__VA_ARGS__))
#define GPUNAMES_TAG(device, handle, key, data, size) gpunames_tag_(device, handle, key, data, size)
#define GPUNAMES_TARGET_(target) gpunames_to_(target)
#endif

/* ---- Vulkan ---- */

#ifdef VULKAN_CORE_H_

typedef struct gpunames_functions_ {
    PFN_vkSetDebugUtilsObjectNameEXT name;
    PFN_vkSetDebugUtilsObjectTagEXT tag;
    PFN_vkCmdBeginDebugUtilsLabelEXT begin;
    PFN_vkCmdInsertDebugUtilsLabelEXT insert;
    PFN_vkCmdEndDebugUtilsLabelEXT end;
    PFN_vkQueueBeginDebugUtilsLabelEXT queue_begin;
    PFN_vkQueueInsertDebugUtilsLabelEXT queue_insert;
    PFN_vkQueueEndDebugUtilsLabelEXT queue_end;
} gpunames_functions_;

/* The linker merges these into one for each executable or library. */
#ifdef __cplusplus
extern "C" {
#endif
#ifdef _WIN32
#define GPUNAMES_MERGED_ __declspec(selectany)
#else
#define GPUNAMES_MERGED_ __attribute__((weak))
#endif
#if defined(__MINGW32__) && !defined(__clang__) && !defined(__cplusplus)
/* This compiler ignores the attribute unless the first declaration has it. */
extern GPUNAMES_MERGED_ gpunames_functions_ gpunames_vk_;
#endif
GPUNAMES_MERGED_ gpunames_functions_ gpunames_vk_ = {NULL, NULL, NULL, NULL,
                                                     NULL, NULL, NULL, NULL};
#ifdef __cplusplus
}
#endif

static inline void gpunames_init_(VkInstance instance, PFN_vkGetInstanceProcAddr get) {
#define GPUNAMES_GET_(name) (instance && get ? (PFN_##name)get(instance, #name) : NULL)
    gpunames_vk_.name = GPUNAMES_GET_(vkSetDebugUtilsObjectNameEXT);
    gpunames_vk_.tag = GPUNAMES_GET_(vkSetDebugUtilsObjectTagEXT);
    gpunames_vk_.begin = GPUNAMES_GET_(vkCmdBeginDebugUtilsLabelEXT);
    gpunames_vk_.insert = GPUNAMES_GET_(vkCmdInsertDebugUtilsLabelEXT);
    gpunames_vk_.end = GPUNAMES_GET_(vkCmdEndDebugUtilsLabelEXT);
    gpunames_vk_.queue_begin = GPUNAMES_GET_(vkQueueBeginDebugUtilsLabelEXT);
    gpunames_vk_.queue_insert = GPUNAMES_GET_(vkQueueInsertDebugUtilsLabelEXT);
    gpunames_vk_.queue_end = GPUNAMES_GET_(vkQueueEndDebugUtilsLabelEXT);
#undef GPUNAMES_GET_
}

static inline void gpunames_vk_name_(VkDevice device, VkObjectType type, uint64_t handle,
                                     gpunames_text_ text) {
    VkDebugUtilsObjectNameInfoEXT info = {VK_STRUCTURE_TYPE_DEBUG_UTILS_OBJECT_NAME_INFO_EXT, NULL,
                                          type, handle, gpunames_string_(&text)};
    if (gpunames_vk_.name && handle)
        gpunames_vk_.name(device, &info);
    free(text.owned);
}

static inline void gpunames_vk_tag_(VkDevice device, VkObjectType type, uint64_t handle,
                                    uint64_t key, const void *data, size_t size) {
    VkDebugUtilsObjectTagInfoEXT info = {
        VK_STRUCTURE_TYPE_DEBUG_UTILS_OBJECT_TAG_INFO_EXT, NULL, type, handle, key, size, data};
    if (gpunames_vk_.tag && handle && size)
        gpunames_vk_.tag(device, &info);
}

static inline gpunames_target_ gpunames_commands_(VkCommandBuffer commands) {
    gpunames_target_ target = {commands, NULL, NULL};
    return target;
}

static inline gpunames_target_ gpunames_queue_(VkQueue queue) {
    gpunames_target_ target = {NULL, queue, NULL};
    return target;
}

static inline void gpunames_vk_label_(gpunames_target_ target, int begins, uint32_t color,
                                      const gpunames_text_ *text) {
    VkDebugUtilsLabelEXT label = {
        VK_STRUCTURE_TYPE_DEBUG_UTILS_LABEL_EXT, NULL, gpunames_string_(text), {0, 0, 0, 0}};
    for (int i = 0; i < 4 && color != GPUNAMES_NO_COLOR; i++)
        label.color[i] = i < 3 ? (float)(color >> (16 - 8 * i) & 0xff) / 255 : 1;
    if (target.commands && gpunames_vk_.begin)
        (begins ? gpunames_vk_.begin : gpunames_vk_.insert)((VkCommandBuffer)target.commands,
                                                            &label);
    if (target.queue && gpunames_vk_.queue_begin)
        (begins ? gpunames_vk_.queue_begin : gpunames_vk_.queue_insert)((VkQueue)target.queue,
                                                                        &label);
}

static inline void gpunames_vk_end_(gpunames_target_ target) {
    if (target.commands && gpunames_vk_.end)
        gpunames_vk_.end((VkCommandBuffer)target.commands);
    if (target.queue && gpunames_vk_.queue_end)
        gpunames_vk_.queue_end((VkQueue)target.queue);
}

/* The handle types, as X(type, its VK_OBJECT_TYPE_), as far as the included headers have them. */
/* clang-format off */
#define GPUNAMES_DISPATCHABLE_(X) \
    X(VkInstance, INSTANCE) X(VkPhysicalDevice, PHYSICAL_DEVICE) X(VkDevice, DEVICE) \
    X(VkQueue, QUEUE) X(VkCommandBuffer, COMMAND_BUFFER)
#define GPUNAMES_COMMON_(X) \
    X(VkDeviceMemory, DEVICE_MEMORY) X(VkFence, FENCE) X(VkSemaphore, SEMAPHORE) X(VkEvent, EVENT) \
    X(VkQueryPool, QUERY_POOL) X(VkBuffer, BUFFER) X(VkBufferView, BUFFER_VIEW) X(VkImage, IMAGE) \
    X(VkImageView, IMAGE_VIEW) X(VkCommandPool, COMMAND_POOL) X(VkShaderModule, SHADER_MODULE) \
    X(VkPipelineCache, PIPELINE_CACHE) X(VkPipeline, PIPELINE) X(VkSampler, SAMPLER) \
    X(VkPipelineLayout, PIPELINE_LAYOUT) X(VkDescriptorPool, DESCRIPTOR_POOL) \
    X(VkDescriptorSet, DESCRIPTOR_SET) X(VkDescriptorSetLayout, DESCRIPTOR_SET_LAYOUT) \
    X(VkFramebuffer, FRAMEBUFFER) X(VkRenderPass, RENDER_PASS) \
    X(VkDescriptorUpdateTemplate, DESCRIPTOR_UPDATE_TEMPLATE) \
    X(VkSamplerYcbcrConversion, SAMPLER_YCBCR_CONVERSION) X(VkSurfaceKHR, SURFACE_KHR) \
    X(VkSwapchainKHR, SWAPCHAIN_KHR) X(VkDisplayKHR, DISPLAY_KHR) \
    X(VkDisplayModeKHR, DISPLAY_MODE_KHR) X(VkDebugReportCallbackEXT, DEBUG_REPORT_CALLBACK_EXT) \
    X(VkDebugUtilsMessengerEXT, DEBUG_UTILS_MESSENGER_EXT) \
    X(VkValidationCacheEXT, VALIDATION_CACHE_EXT)
#ifdef VK_VERSION_1_3
#define GPUNAMES_SINCE_1_3_(X) \
    X(VkPrivateDataSlot, PRIVATE_DATA_SLOT) X(VkDeferredOperationKHR, DEFERRED_OPERATION_KHR) \
    X(VkAccelerationStructureKHR, ACCELERATION_STRUCTURE_KHR) \
    X(VkAccelerationStructureNV, ACCELERATION_STRUCTURE_NV) \
    X(VkCuModuleNVX, CU_MODULE_NVX) X(VkCuFunctionNVX, CU_FUNCTION_NVX) \
    X(VkPerformanceConfigurationINTEL, PERFORMANCE_CONFIGURATION_INTEL) \
    X(VkIndirectCommandsLayoutNV, INDIRECT_COMMANDS_LAYOUT_NV)
#else
#define GPUNAMES_SINCE_1_3_(X)
#endif
#if defined(VK_VERSION_1_3) && (defined(VK_VERSION_1_4) || VK_HEADER_VERSION >= 238)
#define GPUNAMES_SINCE_238_(X) \
    X(VkVideoSessionKHR, VIDEO_SESSION_KHR) X(VkMicromapEXT, MICROMAP_EXT) \
    X(VkVideoSessionParametersKHR, VIDEO_SESSION_PARAMETERS_KHR) \
    X(VkOpticalFlowSessionNV, OPTICAL_FLOW_SESSION_NV)
#else
#define GPUNAMES_SINCE_238_(X)
#endif
#ifdef VK_EXT_shader_object
#define GPUNAMES_SHADERS_(X) X(VkShaderEXT, SHADER_EXT)
#else
#define GPUNAMES_SHADERS_(X)
#endif
#ifdef VK_VERSION_1_4
#define GPUNAMES_SINCE_1_4_(X) \
    X(VkPipelineBinaryKHR, PIPELINE_BINARY_KHR) \
    X(VkIndirectCommandsLayoutEXT, INDIRECT_COMMANDS_LAYOUT_EXT) \
    X(VkIndirectExecutionSetEXT, INDIRECT_EXECUTION_SET_EXT)
#else
#define GPUNAMES_SINCE_1_4_(X)
#endif
/* With 32-bit pointers all the others are one integer type, and need the _AS macros. */
#if UINTPTR_MAX > 0xffffffffU && !(defined(VK_USE_64_BIT_PTR_DEFINES) && !VK_USE_64_BIT_PTR_DEFINES)
#define GPUNAMES_TYPES_(X) \
    GPUNAMES_DISPATCHABLE_(X) GPUNAMES_COMMON_(X) GPUNAMES_SINCE_1_3_(X) GPUNAMES_SINCE_238_(X) \
    GPUNAMES_SHADERS_(X) GPUNAMES_SINCE_1_4_(X)
#else
#define GPUNAMES_TYPES_(X) GPUNAMES_DISPATCHABLE_(X)
#endif
/* clang-format on */

/* ---- Deducing types ---- */

#ifdef __cplusplus

#define GPUNAMES_OVERLOAD_(type, value)                                                            \
    static inline VkObjectType gpunames_type_(type) {                                              \
        return VK_OBJECT_TYPE_##value;                                                             \
    }                                                                                              \
    static inline uint64_t gpunames_bits_(type handle) {                                           \
        return (uint64_t)(uintptr_t)handle;                                                        \
    }
GPUNAMES_TYPES_(GPUNAMES_OVERLOAD_)

static inline uint64_t gpunames_bits_(uint64_t handle) {
    return handle;
}

static inline uint64_t gpunames_bits_(const void *handle) {
    return (uint64_t)(uintptr_t)handle;
}

template <typename Handle>
static inline auto gpunames_name_(VkDevice device, const Handle &handle, gpunames_text_ text)
    -> decltype(gpunames_type_(handle), void()) {
    gpunames_vk_name_(device, gpunames_type_(handle), gpunames_bits_(handle), text);
}

template <typename Handle>
static inline auto gpunames_tag_(VkDevice device, const Handle &handle, uint64_t key,
                                 const void *data, size_t size)
    -> decltype(gpunames_type_(handle), void()) {
    gpunames_vk_tag_(device, gpunames_type_(handle), gpunames_bits_(handle), key, data, size);
}

static inline gpunames_target_ gpunames_to_(VkCommandBuffer commands) {
    return gpunames_commands_(commands);
}

static inline gpunames_target_ gpunames_to_(VkQueue queue) {
    return gpunames_queue_(queue);
}

#define GPUNAMES_BITS_(handle) gpunames_bits_(handle)

#else

/* NOLINTNEXTLINE(bugprone-macro-parentheses): it is a type */
#define GPUNAMES_CASE_(type, value) , type : VK_OBJECT_TYPE_##value
#define GPUNAMES_TYPE_(handle) _Generic((handle)GPUNAMES_TYPES_(GPUNAMES_CASE_))
#define GPUNAMES_BITS_(handle)                                                                     \
    _Generic((handle), uint64_t : (handle), default : (uint64_t)(uintptr_t)(handle))
#ifdef GPUNAMES_DIRECT3D_
static inline void gpunames_either_name_(void *device, VkObjectType type, uint64_t handle,
                                         gpunames_text_ text) {
    if (type == VK_OBJECT_TYPE_UNKNOWN)
        gpunames_d3d_name_((void *)(uintptr_t)handle, text);
    else
        gpunames_vk_name_((VkDevice)device, type, handle, text);
}

static inline void gpunames_either_tag_(void *device, VkObjectType type, uint64_t handle,
                                        uint64_t key, const void *data, size_t size) {
    if (type == VK_OBJECT_TYPE_UNKNOWN)
        gpunames_d3d_tag_((void *)(uintptr_t)handle, key, data, size);
    else
        gpunames_vk_tag_((VkDevice)device, type, handle, key, data, size);
}

/* A pointer that is no Vulkan handle is Direct3D's. An integer gets no type, and does not compile.
 */
#define GPUNAMES_EITHER_TYPE_(handle)                                                              \
    _Generic((handle)GPUNAMES_TYPES_(GPUNAMES_CASE_), uint64_t                                     \
             : (void)0, default                                                                    \
             : VK_OBJECT_TYPE_UNKNOWN)
#define GPUNAMES_NAME(device, handle, ...)                                                         \
    gpunames_either_name_(device, GPUNAMES_EITHER_TYPE_(handle), GPUNAMES_BITS_(handle),           \
                          GPUNAMES_TEXT_(__VA_ARGS__))
#define GPUNAMES_TAG(device, handle, key, data, size)                                              \
    gpunames_either_tag_(device, GPUNAMES_EITHER_TYPE_(handle), GPUNAMES_BITS_(handle), key, data, \
                         size)
#define GPUNAMES_TARGET_(target)                                                                   \
    _Generic((target), VkCommandBuffer                                                             \
             : gpunames_commands_, VkQueue                                                         \
             : gpunames_queue_, default                                                            \
             : gpunames_direct3d_)(target)
#else
#define GPUNAMES_TAG(device, handle, key, data, size)                                              \
    GPUNAMES_TAG_AS(device, GPUNAMES_TYPE_(handle), handle, key, data, size)
#define GPUNAMES_TARGET_(target)                                                                   \
    _Generic((target), VkCommandBuffer : gpunames_commands_, VkQueue : gpunames_queue_)(target)
#define GPUNAMES_NAME(device, handle, ...)                                                         \
    GPUNAMES_NAME_AS(device, GPUNAMES_TYPE_(handle), handle, __VA_ARGS__)
#endif

#endif

/* With volk, after volkInitialize(). A null instance switches the header off again. */
#define GPUNAMES_INIT(instance) gpunames_init_(instance, vkGetInstanceProcAddr)
#define GPUNAMES_INIT_WITH(instance, get_instance_proc) gpunames_init_(instance, get_instance_proc)
/* With the VkObjectType given: for 32-bit code, and for types that are not in the list above. */
#define GPUNAMES_NAME_AS(device, type, handle, ...)                                                \
    gpunames_vk_name_(device, type, GPUNAMES_BITS_(handle), GPUNAMES_TEXT_(__VA_ARGS__))
#define GPUNAMES_TAG_AS(device, type, handle, key, data, size)                                     \
    gpunames_vk_tag_(device, type, GPUNAMES_BITS_(handle), key, data, size)

#endif /* Vulkan */

/* ---- Labels ---- */

static inline gpunames_target_ gpunames_label_(gpunames_target_ target, int action, uint32_t color,
                                               gpunames_text_ text) {
#ifdef GPUNAMES_DIRECT3D_
    gpunames_d3d_label_(target.direct3d, action, color, &text);
#endif
#ifdef VULKAN_CORE_H_
    gpunames_vk_label_(target, action == GPUNAMES_BEGINS_, color, &text);
#endif
    free(text.owned);
    return target;
}

static inline void gpunames_end_(gpunames_target_ target) {
#ifdef GPUNAMES_DIRECT3D_
    gpunames_text_ none = gpunames_plain_("");
    gpunames_d3d_label_(target.direct3d, GPUNAMES_ENDS_, 0, &none);
#endif
#ifdef VULKAN_CORE_H_
    gpunames_vk_end_(target);
#endif
}

#ifdef __cplusplus
struct gpunames_scope_ {
    gpunames_target_ target;
    explicit gpunames_scope_(gpunames_target_ begun) : target(begun) {
    }
    gpunames_scope_(const gpunames_scope_ &) = delete;
    gpunames_scope_ &operator=(const gpunames_scope_ &) = delete;
    ~gpunames_scope_() {
        gpunames_end_(target);
    }
};

#define GPUNAMES_SCOPED_(variable, begun) const gpunames_scope_ variable(begun)
#else
static inline void gpunames_leave_(const gpunames_target_ *target) {
    gpunames_end_(*target);
}

/* In C this needs GCC or Clang. */
#define GPUNAMES_SCOPED_(variable, begun)                                                          \
    const gpunames_target_ variable __attribute__((cleanup(gpunames_leave_), unused)) = begun
#endif

#define GPUNAMES_JOIN_(left, right) left##right
#define GPUNAMES_UNIQUE_(number) GPUNAMES_JOIN_(gpunames_scope_number_, number)

#define GPUNAMES_BEGIN_COLOR(target, color, ...)                                                   \
    ((void)gpunames_label_(GPUNAMES_TARGET_(target), GPUNAMES_BEGINS_, color,                      \
                           GPUNAMES_TEXT_(__VA_ARGS__)))
#define GPUNAMES_INSERT_COLOR(target, color, ...)                                                  \
    ((void)gpunames_label_(GPUNAMES_TARGET_(target), GPUNAMES_INSERTS_, color,                     \
                           GPUNAMES_TEXT_(__VA_ARGS__)))
#define GPUNAMES_END(target) gpunames_end_(GPUNAMES_TARGET_(target))
#ifdef GPUNAMES_DIRECT3D_
#define GPUNAMES_QUEUE_(queue) GPUNAMES_TARGET_(queue)
#else
#define GPUNAMES_QUEUE_(queue) gpunames_queue_(queue)
#endif
/* gpunames takes a queue label with this text for the end of a frame. */
#define GPUNAMES_FRAME(queue)                                                                      \
    ((void)gpunames_label_(GPUNAMES_QUEUE_(queue), GPUNAMES_INSERTS_, GPUNAMES_NO_COLOR,           \
                           gpunames_plain_("gpunames: end of frame")))
#define GPUNAMES_SCOPE_COLOR(target, color, ...)                                                   \
    GPUNAMES_SCOPED_(GPUNAMES_UNIQUE_(__COUNTER__),                                                \
                     gpunames_label_(GPUNAMES_TARGET_(target), GPUNAMES_BEGINS_, color,            \
                                     GPUNAMES_TEXT_(__VA_ARGS__)))

#if defined(__GNUC__) && defined(__cplusplus)
#pragma GCC diagnostic pop
#endif

#endif
#endif
