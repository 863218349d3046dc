/* Programs whose frames end in many ways, are slow for many reasons, and get stuck. */
#include "scenario.h"

#include <pthread.h>
#include <unistd.h>

enum {
    STALL_US = 150000,
    ROCKS = 200,
    FRAME_END_BIT = 1,
};

static VkSwapchainKHR make_window(VkSurfaceKHR surface, VkSwapchainKHR old) {
    VkSwapchainCreateInfoKHR info = {.sType = VK_STRUCTURE_TYPE_SWAPCHAIN_CREATE_INFO_KHR,
                                     .surface = surface,
                                     .imageExtent = {320, 200},
                                     .imageArrayLayers = 1,
                                     .oldSwapchain = old};
    VkSwapchainKHR swapchain;
    CHECK(vkCreateSwapchainKHR(gpu.device, &info, NULL, &swapchain));
    return swapchain;
}

static void submit_boundary(VkQueue queue, VkFlags flags, uint64_t id) {
    const FakeFrameBoundary boundary = {
        .type = FAKE_FRAME_BOUNDARY, .flags = flags, .frame = id, .tag = &id};
    CHECK(vkQueueSubmit(queue, 1,
                        &(VkSubmitInfo){.sType = VK_STRUCTURE_TYPE_SUBMIT_INFO, .pNext = &boundary},
                        VK_NULL_HANDLE));
}

static void present_windows(const VkSwapchainKHR *windows, const char *digits) {
    VkSwapchainKHR shown[2];
    uint32_t count = 0;
    for (; *digits; digits++)
        shown[count++] = windows[*digits - '0'];
    CHECK(vkQueuePresentKHR(gpu.queue,
                            &(VkPresentInfoKHR){.sType = VK_STRUCTURE_TYPE_PRESENT_INFO_KHR,
                                                .swapchainCount = count,
                                                .pSwapchains = shown,
                                                .pImageIndices = (uint32_t[]){0, 0}}));
}

static void take_label_step(VkCommandBuffer commands, const char *step) {
    if (*step == '(')
        begin_label(commands, step + 1);
    else if (*step == ')')
        end_label(commands);
    else if (*step == '!')
        insert_label(commands, step + 1);
}

/* On the fake driver. Each argument is a step: "p01" presents windows 0 and 1, and "r0" replaces
 * window 0. "b7" submits the end of frame 7, "B7" does so on another queue, and "w7" is only work
 * of that frame. "(text", ")" and "!text" are labels, which between "[" and "]" are in a
 * submission. */
SCENARIO(frame_steps) {
    open_gpu(&(GpuOptions){.instance_extensions = {"VK_KHR_surface", "VK_EXT_headless_surface"},
                           .device_extensions = {"VK_KHR_swapchain", "VK_EXT_frame_boundary"}});
    VkHeadlessSurfaceCreateInfoEXT info = {VK_STRUCTURE_TYPE_HEADLESS_SURFACE_CREATE_INFO_EXT};
    VkSurfaceKHR surface;
    CHECK(INSTANCE_FUNCTION(&gpu, vkCreateHeadlessSurfaceEXT)(gpu.instance, &info, NULL, &surface));
    VkSwapchainKHR windows[] = {make_window(surface, VK_NULL_HANDLE),
                                make_window(surface, VK_NULL_HANDLE)};
    VkQueue other;
    vkGetDeviceQueue(gpu.device, 0, 1, &other);
    VkCommandBuffer commands = NULL;
    for (char **step = arguments; *step; step++) {
        char kind = **step;
        long number = strtol(*step + 1, NULL, 10);
        take_label_step(commands, *step);
        if (kind == 'p') {
            present_windows(windows, *step + 1);
        } else if (kind == 'r') {
            windows[number] = make_window(surface, windows[number]);
        } else if (strchr("bBw", kind)) {
            submit_boundary(kind == 'B' ? other : gpu.queue, kind == 'w' ? 0 : FRAME_END_BIT,
                            (uint64_t)number);
        } else if (kind == '[') {
            commands = gpu_begin(&gpu);
        } else if (kind == ']') {
            gpu_run(&gpu, commands);
            commands = NULL;
        }
    }
}

/* The structures are constant, so a layer that changed them in place would crash. */
SCENARIO(frame_boundaries) {
    typedef struct Feature {
        VkStructureType type;
        const void *next;
        VkBool32 is_on;
    } Feature;
    static const Feature wanted = {.type = 1000375000, .is_on = VK_TRUE};
    static const VkPhysicalDeviceVulkan13Features core = {
        .sType = VK_STRUCTURE_TYPE_PHYSICAL_DEVICE_VULKAN_1_3_FEATURES,
        .pNext = (void *)&wanted,
        .synchronization2 = VK_TRUE};
    open_gpu(&(GpuOptions){.device_extensions = {"VK_EXT_frame_boundary"}, .device_next = &core});
    VkPhysicalDeviceVulkan13Features later = {.sType = core.sType};
    Feature offered = {.type = wanted.type, .next = &later};
    VkPhysicalDeviceFeatures2 all = {.sType = VK_STRUCTURE_TYPE_PHYSICAL_DEVICE_FEATURES_2,
                                     .pNext = &offered};
    vkGetPhysicalDeviceFeatures2(gpu.physical_device, &all);
    EXPECT(offered.is_on && later.synchronization2 && all.pNext == &offered);

    static const FakeFrameBoundary end = {
        .type = FAKE_FRAME_BOUNDARY, .flags = FRAME_END_BIT, .frame = 100};
    static const VkProtectedSubmitInfo before = {.sType = VK_STRUCTURE_TYPE_PROTECTED_SUBMIT_INFO,
                                                 .pNext = &end};
    static const VkSubmitInfo first = {.sType = VK_STRUCTURE_TYPE_SUBMIT_INFO, .pNext = &before};
    CHECK(vkQueueSubmit(gpu.queue, 1, &first, VK_NULL_HANDLE));
    for (uint64_t id = 101; id < 104; id++) {
        FakeFrameBoundary next = end;
        next.frame = id;
        VkSubmitInfo2 batches[] = {{.sType = VK_STRUCTURE_TYPE_SUBMIT_INFO_2},
                                   {.sType = VK_STRUCTURE_TYPE_SUBMIT_INFO_2, .pNext = &next}};
        CHECK(vkQueueSubmit2(gpu.queue, 2, batches, VK_NULL_HANDLE));
    }
    CHECK(vkQueueWaitIdle(gpu.queue));
}

/* SwiftShader allocates inside its calls, so the allocator can make one as slow as it likes. */
static _Thread_local unsigned next_stall_us;

static void *allocate_slowly(void *user, size_t size, size_t alignment,
                             VkSystemAllocationScope scope) {
    usleep(next_stall_us);
    next_stall_us = 0;
    return aligned_alloc(alignment, (size + alignment - 1) / alignment * alignment);
}

static void *reallocate(void *user, void *old, size_t size, size_t alignment,
                        VkSystemAllocationScope scope) {
    return realloc(old, size);
}

static void release(void *user, void *memory) {
    free(memory);
}

static const VkAllocationCallbacks slow = {
    .pfnAllocation = allocate_slowly, .pfnReallocation = reallocate, .pfnFree = release};
static VkComputePipelineCreateInfo pipeline_info;
static VkPipelineCache pipeline_cache;
static VkSemaphore timeline;

static void compile(const char *name, unsigned stall_us, const void *next) {
    VkComputePipelineCreateInfo info = pipeline_info;
    info.pNext = next;
    VkPipeline pipeline;
    next_stall_us = stall_us;
    CHECK(vkCreateComputePipelines(gpu.device, pipeline_cache, 1, &info, &slow, &pipeline));
    EXPECT(!next_stall_us && info.pNext == next);
    NAME(PIPELINE, pipeline, name);
    vkDestroyPipeline(gpu.device, pipeline, &slow);
}

static void compile_with_own_feedback(void) {
    VkPipelineCreationFeedback feedback = {0};
    const VkPipelineCreationFeedbackCreateInfo own = {
        .sType = VK_STRUCTURE_TYPE_PIPELINE_CREATION_FEEDBACK_CREATE_INFO,
        .pPipelineCreationFeedback = &feedback};
    compile("Asked", STALL_US, &own);
    EXPECT(feedback.flags & VK_PIPELINE_CREATION_FEEDBACK_VALID_BIT);
}

static void *compile_in_background(void *unused) {
    pthread_setname_np(pthread_self(), "Loader");
    compile("Later", STALL_US, NULL);
    return NULL;
}

static void *signal_late(void *unused) {
    usleep(3 * STALL_US);
    CHECK(vkSignalSemaphore(
        gpu.device, &(VkSemaphoreSignalInfo){.sType = VK_STRUCTURE_TYPE_SEMAPHORE_SIGNAL_INFO,
                                             .semaphore = timeline,
                                             .value = 1}));
    return NULL;
}

/* The first of the two semaphores has its value already. */
static VkResult wait_for_timeline(VkSemaphore ready, uint64_t timeout) {
    return vkWaitSemaphores(gpu.device,
                            &(VkSemaphoreWaitInfo){.sType = VK_STRUCTURE_TYPE_SEMAPHORE_WAIT_INFO,
                                                   .semaphoreCount = 2,
                                                   .pSemaphores = (VkSemaphore[]){ready, timeline},
                                                   .pValues = (uint64_t[]){0, 1}},
                            timeout);
}

static void allocate_slow_memory(void) {
    VkMemoryAllocateInfo info = gpu_memory_info(&gpu, 1 << 20);
    VkDeviceMemory memory;
    next_stall_us = STALL_US;
    CHECK(vkAllocateMemory(gpu.device, &info, &slow, &memory));
    NAME(DEVICE_MEMORY, memory, "Terrain");
    vkFreeMemory(gpu.device, memory, &slow);
}

static void stutter_in(long frame, VkSemaphore ready) {
    pthread_t thread;
    if (frame == 10)
        compile("Water\033[2J", STALL_US, NULL);
    for (long i = 0; frame == 20 && i < ROCKS; i++)
        compile(numbered("Rock ", i), 500, NULL);
    if (frame == 30 || frame == 40) {
        pthread_create(&thread, NULL, frame == 30 ? compile_in_background : signal_late, NULL);
        if (frame == 40)
            CHECK(wait_for_timeline(ready, UINT64_MAX));
        pthread_join(thread, NULL);
    }
    if (frame == 50)
        allocate_slow_memory();
    if (frame == 60)
        compile_with_own_feedback();
}

/* On SwiftShader. Every tenth frame is slow in another way, and each makes three buffers. */
SCENARIO(stutters) {
    open_modern_gpu();
    pipeline_info = compute_info(make_shader(NULL), make_pipeline_layout());
    CHECK(vkCreatePipelineCache(
        gpu.device, &(VkPipelineCacheCreateInfo){VK_STRUCTURE_TYPE_PIPELINE_CACHE_CREATE_INFO},
        NULL, &pipeline_cache));
    VkSemaphore ready = make_timeline("Ready");
    timeline = make_timeline("Streaming");
    VkBuffer level[50];
    for (long i = 0; i < 50; i++) {
        vkDestroyBuffer(gpu.device, make_buffer(64, "Staging"), NULL);
        level[i] = make_buffer(64, "Level");
    }
    for (long frame = 0; frame < 70; frame++) {
        stutter_in(frame, ready);
        for (long i = 0; i < 3; i++)
            vkDestroyBuffer(gpu.device, make_buffer(64, numbered("Scratch ", i)), NULL);
        insert_label(NULL, "gpunames: end of frame");
    }
    for (long i = 0; i < 50; i++)
        vkDestroyBuffer(gpu.device, level[i], NULL);
}

static void *record_slow_frames(void *barrier) {
    for (long frame = 0; frame < 30; frame++) {
        /* It has to outweigh whatever else delays that frame on a busy machine. */
        if (frame == 20)
            compile("Water", 4 * STALL_US, NULL);
        gpu_run(&gpu, gpu_begin(&gpu));
        pthread_barrier_wait(barrier);
        pthread_barrier_wait(barrier);
    }
    return NULL;
}

/* On SwiftShader. One thread submits each frame, and another ends it. */
SCENARIO(stutters_on_render_thread) {
    open_modern_gpu();
    pipeline_info = compute_info(make_shader(NULL), make_pipeline_layout());
    pthread_barrier_t barrier;
    pthread_barrier_init(&barrier, NULL, 2);
    pthread_t thread;
    pthread_create(&thread, NULL, record_slow_frames, &barrier);
    for (long frame = 0; frame < 30; frame++) {
        pthread_barrier_wait(&barrier);
        insert_label(NULL, "gpunames: end of frame");
        pthread_barrier_wait(&barrier);
    }
    pthread_join(thread, NULL);
}

static void *set_event_late(void *event) {
    usleep(STALL_US);
    CHECK(vkSetEvent(gpu.device, *(VkEvent *)event));
    return NULL;
}

/* In frame 20 the GPU stands still in one region. */
SCENARIO(stutters_on_gpu) {
    open_modern_gpu();
    VkEvent event = make_event(NULL);
    pthread_t thread;
    for (long frame = 0; frame < 30; frame++) {
        VkCommandBuffer commands = gpu_begin(&gpu);
        begin_label(commands, numbered("Frame ", frame));
        begin_label(commands, "Shadows");
        if (frame == 20) {
            wait_for_event(commands, event);
            pthread_create(&thread, NULL, set_event_late, &event);
        }
        end_label(commands);
        end_label(commands);
        gpu_run(&gpu, commands);
        insert_label(NULL, "gpunames: end of frame");
    }
    pthread_join(thread, NULL);
}

/* On SwiftShader. All frames have a short call, and frame 5 also a long one. */
SCENARIO(stutters_early) {
    open_modern_gpu();
    pipeline_info = compute_info(make_shader(NULL), make_pipeline_layout());
    timeline = make_timeline("Never");
    VkSemaphore ready = make_timeline("Ready");
    for (long frame = 0; frame < number_argument(0); frame++) {
        if (frame == 5)
            compile("Water", 4 * STALL_US, NULL);
        /* A long name that changes fills history quickly. */
        char name[160];
        memset(name, (char)('a' + frame % 26), sizeof name - 1);
        name[sizeof name - 1] = '\0';
        NAME(SEMAPHORE, timeline, name);
        EXPECT(wait_for_timeline(ready, 300000) == VK_TIMEOUT);
        for (long i = 0; i < 2; i++)
            vkDestroyBuffer(gpu.device, make_buffer(64, "Scratch"), NULL);
        insert_label(NULL, "gpunames: end of frame");
    }
}

static void *wait_for_fence(void *fence) {
    pthread_setname_np(pthread_self(), "Render");
    uint64_t timeout = strcmp(arguments[0], "loops") == 0 ? 10000000 : UINT64_MAX;
    while (vkWaitForFences(gpu.device, 1, fence, VK_TRUE, timeout) == VK_TIMEOUT)
        continue;
    return NULL;
}

/* A thread waits for a fence that is submitted only when the test says. With "loops" its waits time
 * out, and with "behind" the fence is submitted at once, behind work that waits. */
SCENARIO(stuck_thread) {
    open_modern_gpu();
    VkFence fence;
    CHECK(vkCreateFence(gpu.device, &(VkFenceCreateInfo){VK_STRUCTURE_TYPE_FENCE_CREATE_INFO}, NULL,
                        &fence));
    NAME(FENCE, fence, "Frame Fence");
    bool is_behind = strcmp(arguments[0], "behind") == 0;
    VkEvent event = make_event(NULL);
    VkCommandBuffer commands = gpu_begin(&gpu);
    wait_for_event(commands, event);
    CHECK(vkEndCommandBuffer(commands));
    if (is_behind)
        submit_with(commands, VK_NULL_HANDLE, VK_NULL_HANDLE, fence);
    pthread_t thread;
    pthread_create(&thread, NULL, wait_for_fence, &fence);
    announce("ready");
    await_test();
    CHECK(is_behind ? vkSetEvent(gpu.device, event) : vkQueueSubmit(gpu.queue, 0, NULL, fence));
    pthread_join(thread, NULL);
}
