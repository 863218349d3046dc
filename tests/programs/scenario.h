/* Small Vulkan programs for the tests to record: `scenarios NAME [ARG...]` runs one. They call the
 * API directly and know nothing of gpunames. */
#ifndef GPUNAMES_TESTS_SCENARIO_H
#define GPUNAMES_TESTS_SCENARIO_H

#include "../fake_driver/cues.h"
#include "gpu.h"

#include <stdio.h>
#include <stdlib.h>
#include <string.h>

void scenario_register(const char *name, void (*run)(void));

#define SCENARIO(name)                                                                             \
    static void name(void);                                                                        \
    __attribute__((constructor)) static void register_##name(void) {                               \
        scenario_register(#name, name);                                                            \
    }                                                                                              \
    static void name(void)

#define EXPECT(condition)                                                                          \
    gpu_check((condition) ? VK_SUCCESS : VK_ERROR_UNKNOWN, #condition, __FILE__, __LINE__)

/* What follows the scenario's name; it ends in NULL. */
extern char **arguments;
long number_argument(int index);

/* Closed after the scenario, if that has opened it. */
extern Gpu gpu;
void open_gpu(const GpuOptions *options);
void close_gpu(void);

#define NAME(type, handle, name) set_name(VK_OBJECT_TYPE_##type, (uint64_t)(handle), name)
void set_name(VkObjectType type, uint64_t handle, const char *name);
/* In a buffer that the calling thread reuses. */
const char *numbered(const char *prefix, long number);

/* A NULL name makes no naming call. */
VkBuffer make_buffer(VkDeviceSize size, const char *name);
VkImage make_image(uint32_t side, const char *name);
VkDeviceMemory make_memory(VkDeviceSize size, const char *name);
VkShaderModule make_shader(const char *name);
VkEvent make_event(const char *name);
void wait_for_event(VkCommandBuffer commands, VkEvent event);
VkPipelineLayout make_pipeline_layout(void);
VkComputePipelineCreateInfo compute_info(VkShaderModule module, VkPipelineLayout layout);

VkCommandBuffer make_commands(VkCommandBufferLevel level, const char *name);
void begin_commands(VkCommandBuffer commands, VkCommandBufferUsageFlags flags);
/* One batch; the list ends in NULL. */
void submit(VkCommandBuffer const *commands);
#define SUBMIT(...) submit((VkCommandBuffer[]){__VA_ARGS__, NULL})

/* A NULL command buffer stands for the queue. */
void begin_label(VkCommandBuffer commands, const char *text);
void insert_label(VkCommandBuffer commands, const char *text);
void end_label(VkCommandBuffer commands);

#define ALL_SEVERITIES 0x1111
#define INFO VK_DEBUG_UTILS_MESSAGE_SEVERITY_INFO_BIT_EXT
#define WARNING VK_DEBUG_UTILS_MESSAGE_SEVERITY_WARNING_BIT_EXT
#define ERROR VK_DEBUG_UTILS_MESSAGE_SEVERITY_ERROR_BIT_EXT
#define ALL_TYPES 7
#define GENERAL VK_DEBUG_UTILS_MESSAGE_TYPE_GENERAL_BIT_EXT
#define PERFORMANCE VK_DEBUG_UTILS_MESSAGE_TYPE_PERFORMANCE_BIT_EXT

/* A messenger that prints "NAME|id|object names|queue labels|command labels|text" for each message
 * but the loader's. */
VkDebugUtilsMessengerCreateInfoEXT printer_info(const char *name, VkFlags severities,
                                                VkFlags types);
VkDebugUtilsMessengerEXT make_messenger(VkDebugUtilsMessengerCreateInfoEXT info,
                                        const VkAllocationCallbacks *allocator);
void destroy_messenger(VkDebugUtilsMessengerEXT messenger, const VkAllocationCallbacks *allocator);

typedef struct Allocations {
    int made, freed;
} Allocations;

VkAllocationCallbacks counting_allocator(Allocations *count);

#define MENTION(type, handle)                                                                      \
    {                                                                                              \
        VK_STRUCTURE_TYPE_DEBUG_UTILS_OBJECT_NAME_INFO_EXT, NULL, VK_OBJECT_TYPE_##type,           \
            (uint64_t)(handle)                                                                     \
    }
VkDebugUtilsMessengerCallbackDataEXT message_data(const char *id, uint32_t count,
                                                  const VkDebugUtilsObjectNameInfoEXT *objects);
void send_message(VkFlags severity, VkFlags types, VkDebugUtilsMessengerCallbackDataEXT data);

/* Prints the line, for a test that waits for it. */
void announce(const char *line);
/* Returns when the test closes our standard input. */
void await_test(void);

/* Opens the GPU with synchronization2, timeline semaphores, multiview and dynamic rendering. */
void open_modern_gpu(void);
/* Work that takes a software driver about a millisecond for each unit. */
void add_work(VkCommandBuffer commands, int units);
void labelled_work(VkCommandBuffer commands, const char *label, int units);
/* A region whose work the fake driver does as it is told. */
void cued_region(VkCommandBuffer commands, const char *label, FakeWork work);
/* Frees what add_work() has made. */
void free_work(void);
VkSemaphore make_timeline(const char *name);
/* It does not wait for the queue. A semaphore may be VK_NULL_HANDLE; both values are 1. */
void submit_with(VkCommandBuffer commands, VkSemaphore wait, VkSemaphore signal, VkFence fence);

#endif
