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
VkPipelineLayout make_pipeline_layout(void);
VkComputePipelineCreateInfo compute_info(VkShaderModule module, VkPipelineLayout layout);

/* Prints the line, for a test that waits for it. */
void announce(const char *line);
/* Returns when the test closes our standard input. */
void await_test(void);

#endif
