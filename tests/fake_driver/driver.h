/* A Vulkan driver for what the software drivers cannot do. It draws nothing. */
#ifndef GPUNAMES_FAKE_DRIVER_H
#define GPUNAMES_FAKE_DRIVER_H

#define VK_NO_PROTOTYPES
#include <vulkan/vk_icd.h>
#include <vulkan/vulkan_core.h>

#include "cues.h"

#include <stdbool.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>

/* Whether the word is in the environment variable FAKE_DRIVER. */
bool fake_option(const char *word);

/* Zeroed, with the loader's mark at its start. */
void *fake_dispatchable(size_t size);

/* Vulkan's two-call idiom. */
VkResult fake_enumerate(const void *items, uint32_t count, size_t size, uint32_t *wanted,
                        void *out);

typedef struct FakeFunction {
    const char *name; /* NULL ends a table */
    PFN_vkVoidFunction function;
} FakeFunction;

#define FAKE(name, function)                                                                       \
    { #name, (PFN_vkVoidFunction)(function) }

extern const FakeFunction fake_object_functions[], fake_command_functions[],
    fake_memory_functions[], fake_queue_functions[], fake_messenger_functions[],
    fake_mesa_functions[], fake_binding_functions[];

extern const VkQueueFamilyProperties fake_families[FAKE_FAMILY_COUNT];

enum {
    FAKE_NS_PER_TICK = 2
};

/* For what is invalid in Vulkan. */
#define FAKE_REQUIRE(condition)                                                                    \
    ((condition) ? (void)0 : (fputs("fake driver: not " #condition "\n", stderr), abort()))

/* The first structure of the type in a chain, or NULL. */
const void *fake_find(const void *next, uint32_t type);

/* What a device was created with. */
typedef struct FakeEnabled {
    bool queues, addresses, coherent_memory, bindings, fault_reports;
} FakeEnabled;

const FakeEnabled *fake_enabled(VkDevice device);

enum {
    FAKE_AMD_MEMORY_TYPE = 3
};

typedef struct FakeBuffer {
    VkDeviceSize size;
    char *bytes;
} FakeBuffer;

typedef struct FakeStep {
    enum {
        FAKE_FILL,
        FAKE_STAMP,
        FAKE_RESET,
        FAKE_COPY,
        FAKE_WORK,
        FAKE_CHECKPOINT,
        FAKE_LOSE
    } kind;
    uint32_t count;
    uint64_t value;
    void *target;
    uint64_t *queries;
} FakeStep;

typedef struct FakeCommands {
    VK_LOADER_DATA loader;
    struct FakeCommands *next;
    uint32_t family;
    bool is_in_pass, is_in_video, is_per_tile, is_protected;
    FakeStep *steps;
    size_t count, capacity;
} FakeCommands;

/* To each messenger that takes the severity. */
void fake_send(VkDebugUtilsMessageSeverityFlagBitsEXT severity, VkFlags types,
               const VkDebugUtilsMessengerCallbackDataEXT *data);
/* Tells the messengers that take it of an address binding, if the device has that enabled. */
void fake_report_binding(VkDevice device, VkObjectType type, uint64_t handle, uint64_t address,
                         uint64_t size, bool is_bound);
/* To each messenger, with no name for the object. */
void fake_warn(VkObjectType type, uint64_t handle);
/* The same as an error, with FAKE_DRIVER=fussy. */
void fake_fuss(VkObjectType type, uint64_t handle);

#endif
