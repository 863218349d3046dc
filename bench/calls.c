/* Times Vulkan calls under whatever layers the environment enables.
 *
 * For each line "CASE COUNT" on standard input it answers "WALL CPU", in nanoseconds for one call.
 * So the processes of several set-ups can take turns, each warm. CPU time is the whole process's,
 * and so includes any layer's threads. */
#include "gpu.h"

#include <pthread.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>
#include <time.h>

enum {
    LIVE_OBJECTS = 20000,
    NAME_COUNT = 1021,
    COMMANDS_PER_RECORDING = 1000,
    STACK_DEPTH = 16,
    SCENE_LABELS = 4000
};

static Gpu gpu;
static VkBuffer live[LIVE_OBJECTS];
static char names[NAME_COUNT][32];
static char scene_labels[SCENE_LABELS][32];

/* Straight from the first layer, as engines call them. */
static struct {
    PFN_vkCreateBuffer create;
    PFN_vkDestroyBuffer destroy;
    PFN_vkSetDebugUtilsObjectNameEXT name;
    PFN_vkCmdBeginDebugUtilsLabelEXT begin;
    PFN_vkCmdEndDebugUtilsLabelEXT end;
    PFN_vkCmdSetLineWidth other;
    PFN_vkWaitForFences wait;
} vk;

typedef struct Times {
    double wall, cpu;
} Times;

static Times spent;

static double read_clock(clockid_t clock) {
    struct timespec now;
    clock_gettime(clock, &now);
    return (double)now.tv_sec * 1e9 + (double)now.tv_nsec;
}

static void start_clocks(void) {
    spent.cpu -= read_clock(CLOCK_PROCESS_CPUTIME_ID);
    spent.wall -= read_clock(CLOCK_MONOTONIC);
}

static void stop_clocks(void) {
    spent.wall += read_clock(CLOCK_MONOTONIC);
    spent.cpu += read_clock(CLOCK_PROCESS_CPUTIME_ID);
}

static void name_buffer(VkBuffer buffer, long number) {
    VkDebugUtilsObjectNameInfoEXT info = {VK_STRUCTURE_TYPE_DEBUG_UTILS_OBJECT_NAME_INFO_EXT, NULL,
                                          VK_OBJECT_TYPE_BUFFER, (uint64_t)buffer,
                                          names[number % NAME_COUNT]};
    vk.name(gpu.device, &info);
}

static VkBuffer make_buffer(long number) {
    VkBufferCreateInfo info = gpu_buffer_info(256, VK_BUFFER_USAGE_VERTEX_BUFFER_BIT);
    VkBuffer buffer;
    CHECK(vk.create(gpu.device, &info, NULL, &buffer));
    name_buffer(buffer, number);
    return buffer;
}

/* The counts share no factor, so each call gives its object a name that it did not have. */
static void rename_objects(long count) {
    static long turn;
    start_clocks();
    for (long i = 0; i < count; i++, turn++)
        name_buffer(live[turn % LIVE_OBJECTS], turn + 1);
    stop_clocks();
}

static __attribute__((noinline)) void churn_below(int frames, long count) {
    if (frames > 1)
        churn_below(frames - 1, count);
    else
        for (long i = 0; i < count; i++)
            vk.destroy(gpu.device, make_buffer(i), NULL);
    /* The call above must not become a jump. */
    __asm__ volatile("");
}

static void *churn(void *count) {
    churn_below(STACK_DEPTH, *(long *)count);
    return NULL;
}

static void churn_alone(long count) {
    start_clocks();
    churn(&count);
    stop_clocks();
}

static void churn_in_two_threads(long count) {
    pthread_t other;
    Times before = spent;
    start_clocks();
    pthread_create(&other, NULL, churn, &count);
    churn(&count);
    pthread_join(other, NULL);
    stop_clocks();
    spent.cpu = before.cpu + (spent.cpu - before.cpu) / 2;
}

static void record_labels(VkCommandBuffer commands) {
    VkDebugUtilsLabelEXT label = {VK_STRUCTURE_TYPE_DEBUG_UTILS_LABEL_EXT,
                                  .color = {1, 0.5F, 0, 1}};
    for (long i = 0; i < COMMANDS_PER_RECORDING; i++) {
        label.pLabelName = names[i % NAME_COUNT];
        vk.begin(commands, &label);
        vk.end(commands);
    }
}

static void record_others(VkCommandBuffer commands) {
    for (long i = 0; i < COMMANDS_PER_RECORDING; i++)
        vk.other(commands, 1);
}

/* With its reset, since a layer may put off its work until then. */
static void time_recording(long count, void (*record)(VkCommandBuffer)) {
    VkCommandBuffer commands = gpu_begin(&gpu);
    VkCommandBufferBeginInfo begin = {VK_STRUCTURE_TYPE_COMMAND_BUFFER_BEGIN_INFO};
    start_clocks();
    for (long done = 0; done < count; done += COMMANDS_PER_RECORDING) {
        record(commands);
        CHECK(vkEndCommandBuffer(commands));
        CHECK(vkBeginCommandBuffer(commands, &begin));
    }
    stop_clocks();
    vkFreeCommandBuffers(gpu.device, gpu.pool, 1, &commands);
}

static void label(long count) {
    time_recording(count, record_labels);
}

static void other_command(long count) {
    time_recording(count, record_others);
}

static void submit_labels(long count) {
    VkCommandBuffer commands = gpu_begin(&gpu);
    record_labels(commands);
    CHECK(vkEndCommandBuffer(commands));
    VkSubmitInfo submit = {VK_STRUCTURE_TYPE_SUBMIT_INFO, .commandBufferCount = 1,
                           .pCommandBuffers = &commands};
    start_clocks();
    for (long i = 0; i < count; i++) {
        CHECK(vkQueueSubmit(gpu.queue, 1, &submit, VK_NULL_HANDLE));
        CHECK(vkQueueWaitIdle(gpu.queue));
    }
    stop_clocks();
    vkFreeCommandBuffers(gpu.device, gpu.pool, 1, &commands);
}

/* Half of the scene, and never the same half, as culling leaves it. */
static void record_visible_half(VkCommandBuffer commands) {
    static uint64_t random = 1;
    static uint16_t visible[SCENE_LABELS];
    uint32_t count = 0;
    for (uint32_t i = 0; i < SCENE_LABELS; i++) {
        random = random * 6364136223846793005U + 1442695040888963407U;
        visible[count] = (uint16_t)i;
        count += ((random >> 32) * (SCENE_LABELS - i) >> 32) < SCENE_LABELS / 2 - count;
    }
    VkDebugUtilsLabelEXT label = {VK_STRUCTURE_TYPE_DEBUG_UTILS_LABEL_EXT,
                                  .color = {1, 0.5F, 0, 1}};
    for (uint32_t i = 0; i < count; i++) {
        label.pLabelName = scene_labels[visible[i]];
        vk.begin(commands, &label);
        vk.end(commands);
    }
}

static void record_and_submit_regions(long count) {
    VkCommandBuffer commands = gpu_begin(&gpu);
    VkCommandBufferBeginInfo begin = {.sType = VK_STRUCTURE_TYPE_COMMAND_BUFFER_BEGIN_INFO};
    start_clocks();
    for (long done = 0; done < count; done += SCENE_LABELS / 2) {
        record_visible_half(commands);
        gpu_run(&gpu, commands);
        CHECK(vkBeginCommandBuffer(commands, &begin));
    }
    stop_clocks();
    vkFreeCommandBuffers(gpu.device, gpu.pool, 1, &commands);
}

/* The fence is signalled, so all that a layer adds is its own work. */
static void time_waits(long count, uint64_t timeout) {
    VkFenceCreateInfo info = {.sType = VK_STRUCTURE_TYPE_FENCE_CREATE_INFO,
                              .flags = VK_FENCE_CREATE_SIGNALED_BIT};
    VkFence fence;
    CHECK(vkCreateFence(gpu.device, &info, NULL, &fence));
    start_clocks();
    for (long i = 0; i < count; i++)
        CHECK(vk.wait(gpu.device, 1, &fence, VK_TRUE, timeout));
    stop_clocks();
    vkDestroyFence(gpu.device, fence, NULL);
}

static void wait_for_fence(long count) {
    time_waits(count, UINT64_MAX);
}

static void poll_fence(long count) {
    time_waits(count, 0);
}

static const struct {
    const char *name;
    void (*run)(long count);
} cases[] = {
    {"rename", rename_objects}, {"churn", churn_alone},   {"churn2", churn_in_two_threads},
    {"label", label},           {"other", other_command}, {"submit", submit_labels},
    {"wait", wait_for_fence},   {"poll", poll_fence},     {"region", record_and_submit_regions},
};

int main(void) {
    gpu = gpu_open(NULL);
    vk.create = DEVICE_FUNCTION(&gpu, vkCreateBuffer);
    vk.destroy = DEVICE_FUNCTION(&gpu, vkDestroyBuffer);
    vk.name = DEVICE_FUNCTION(&gpu, vkSetDebugUtilsObjectNameEXT);
    vk.begin = DEVICE_FUNCTION(&gpu, vkCmdBeginDebugUtilsLabelEXT);
    vk.end = DEVICE_FUNCTION(&gpu, vkCmdEndDebugUtilsLabelEXT);
    vk.wait = DEVICE_FUNCTION(&gpu, vkWaitForFences);
    vk.other = DEVICE_FUNCTION(&gpu, vkCmdSetLineWidth);
    for (int i = 0; i < NAME_COUNT; i++)
        snprintf(names[i], sizeof names[i], "level/props/crate_%04d/vertices", i);
    for (int i = 0; i < SCENE_LABELS; i++)
        snprintf(scene_labels[i], sizeof scene_labels[i], "Draw props/crate_%04d", i);
    for (long i = 0; i < LIVE_OBJECTS; i++)
        live[i] = make_buffer(i);

    for (char line[64]; fgets(line, sizeof line, stdin);) {
        size_t length = strcspn(line, " ");
        long count = strtol(line + length, NULL, 10);
        spent = (Times){0};
        for (size_t i = 0; i < sizeof cases / sizeof *cases; i++)
            if (strlen(cases[i].name) == length && memcmp(cases[i].name, line, length) == 0)
                cases[i].run(count);
        printf("= %f %f\n", spent.wall / (double)count, spent.cpu / (double)count);
        fflush(stdout);
    }
    for (long i = 0; i < LIVE_OBJECTS; i++)
        vk.destroy(gpu.device, live[i], NULL);
    gpu_close(&gpu);
    return 0;
}
