/* On the fake driver: the software drivers present only to a window. */
#include "scenario.h"

static VkSurfaceKHR open_with_surface(void) {
    open_gpu(&(GpuOptions){.instance_extensions = {"VK_KHR_surface", "VK_EXT_headless_surface"},
                           .device_extensions = {"VK_KHR_swapchain"}});
    VkHeadlessSurfaceCreateInfoEXT info = {VK_STRUCTURE_TYPE_HEADLESS_SURFACE_CREATE_INFO_EXT};
    VkSurfaceKHR surface;
    CHECK(INSTANCE_FUNCTION(&gpu, vkCreateHeadlessSurfaceEXT)(gpu.instance, &info, NULL, &surface));
    NAME(SURFACE_KHR, surface, "window");
    return surface;
}

static VkSwapchainKHR make_swapchain(VkSurfaceKHR surface, VkSwapchainKHR old, const char *name) {
    VkSwapchainCreateInfoKHR info = {VK_STRUCTURE_TYPE_SWAPCHAIN_CREATE_INFO_KHR,
                                     .surface = surface,
                                     .imageFormat = VK_FORMAT_B8G8R8A8_SRGB,
                                     .imageExtent = {320, 200},
                                     .imageArrayLayers = 1,
                                     .oldSwapchain = old};
    VkSwapchainKHR swapchain;
    CHECK(vkCreateSwapchainKHR(gpu.device, &info, NULL, &swapchain));
    NAME(SWAPCHAIN_KHR, swapchain, name);
    return swapchain;
}

static VkImage fetch_images(VkSwapchainKHR swapchain, uint32_t count) {
    VkImage images[FAKE_SWAPCHAIN_IMAGES];
    CHECK(vkGetSwapchainImagesKHR(gpu.device, swapchain, &count, images));
    return images[0];
}

static void present(void) {
    CHECK(vkQueuePresentKHR(gpu.queue, &(VkPresentInfoKHR){VK_STRUCTURE_TYPE_PRESENT_INFO_KHR}));
}

/* The surface outlives the device, and the swapchain leaks. */
SCENARIO(leaked_swapchain) {
    VkSurfaceKHR surface = open_with_surface();
    VkSwapchainKHR swapchain = make_swapchain(surface, VK_NULL_HANDLE, "Screen");
    fetch_images(swapchain, 1);
    fetch_images(swapchain, FAKE_SWAPCHAIN_IMAGES);
    fetch_images(swapchain, FAKE_SWAPCHAIN_IMAGES);
    gpu_close_device(&gpu);
    vkDestroySurfaceKHR(gpu.instance, surface, NULL);
}

SCENARIO(recreated_swapchain) {
    VkSurfaceKHR surface = open_with_surface();
    VkSwapchainKHR old = make_swapchain(surface, VK_NULL_HANDLE, "Old");
    VkImage image = fetch_images(old, FAKE_SWAPCHAIN_IMAGES);
    NAME(IMAGE, image, "front");
    VkSwapchainKHR fresh = make_swapchain(surface, old, "New");
    fetch_images(fresh, FAKE_SWAPCHAIN_IMAGES);
    vkDestroySwapchainKHR(gpu.device, old, NULL);
    present();
    vkDestroySwapchainKHR(gpu.device, fresh, NULL);
    vkDestroySurfaceKHR(gpu.instance, surface, NULL);
}

/* Each frame has a buffer of its own, and adds one to a cache that is freed at the end. */
SCENARIO(growing_cache) {
    enum {
        MAX_FRAMES = 64
    };
    VkSurfaceKHR surface = open_with_surface();
    VkBuffer cache[MAX_FRAMES];
    long frames = number_argument(0);
    for (long frame = 0; frame < frames; frame++) {
        VkBuffer scratch = make_buffer(64, numbered("scratch ", frame));
        cache[frame] = make_buffer(1024, numbered("cache/", frame));
        present();
        vkDestroyBuffer(gpu.device, scratch, NULL);
    }
    for (long frame = 0; frame < frames; frame++)
        vkDestroyBuffer(gpu.device, cache[frame], NULL);
    vkDestroySurfaceKHR(gpu.instance, surface, NULL);
}

static void submit_label(VkCommandBuffer commands, const char *text) {
    begin_commands(commands, 0);
    begin_label(commands, text);
    end_label(commands);
    CHECK(vkEndCommandBuffer(commands));
    SUBMIT(commands);
}

/* Arguments: frames, and the name of the passing buffers, if they have one. Each frame makes and
 * frees twenty of those, and every hundredth keeps a tile to the end. Frames 40 to 299 have a
 * level, and frame 50 alone holds 64 MiB. Frame 70 waits for the test, and so is the slowest. */
SCENARIO(long_game) {
    enum {
        MOST_TILES = 1000
    };
    VkSurfaceKHR surface = open_with_surface();
    VkCommandBuffer commands = make_commands(VK_COMMAND_BUFFER_LEVEL_PRIMARY, "frame");
    VkBuffer tiles[MOST_TILES];
    VkBuffer level = VK_NULL_HANDLE;
    VkDeviceMemory level_memory = VK_NULL_HANDLE;
    long frames = number_argument(0);
    for (long frame = 0; frame < frames; frame++) {
        for (long i = 0; i < 20; i++)
            vkDestroyBuffer(gpu.device, make_buffer(64, arguments[1]), NULL);
        if (frame % 100 == 0)
            tiles[frame / 100] = make_buffer(1024, numbered("streaming/tile ", frame));
        if (frame == 40) {
            level = make_buffer(1 << 20, "level/terrain");
            level_memory = make_memory(2 << 20, NULL);
            CHECK(vkBindBufferMemory(gpu.device, level, level_memory, 0));
        } else if (frame == 300) {
            vkDestroyBuffer(gpu.device, level, NULL);
            vkFreeMemory(gpu.device, level_memory, NULL);
        }
        VkDeviceMemory scratch = frame == 50 ? make_memory(64 << 20, "scratch") : VK_NULL_HANDLE;
        vkFreeMemory(gpu.device, scratch, NULL);
        if (frame == 70) {
            announce("ready");
            await_test();
        }
        submit_label(commands, frame == 70 ? "stutter" : "scene");
        present();
    }
    for (long frame = 0; frame < frames; frame += 100)
        vkDestroyBuffer(gpu.device, tiles[frame / 100], NULL);
    vkDestroySurfaceKHR(gpu.instance, surface, NULL);
}

/* Arguments: frames, and what stands between a level's name and its assets'. Ten levels take turns,
 * for twenty frames each. Level N has 40 assets of N + 1 KiB, each with a word for its name. */
SCENARIO(cycles_levels) {
    enum {
        ASSETS = 40
    };
    open_gpu(NULL);
    VkBuffer assets[ASSETS];
    VkDeviceMemory memories[ASSETS];
    for (long frame = 0; frame < number_argument(0); frame++) {
        long level = frame / 20 % 10;
        for (int i = 0; frame % 20 == 1 && i < ASSETS; i++) {
            char name[32];
            snprintf(name, sizeof name, "level %c%s%c%c", (int)('K' + level), arguments[1],
                     'k' + i / 8, 'k' + i % 8);
            assets[i] = make_buffer((VkDeviceSize)(level + 1) << 10, name);
            memories[i] = make_memory((VkDeviceSize)(level + 1) << 10, NULL);
            CHECK(vkBindBufferMemory(gpu.device, assets[i], memories[i], 0));
        }
        for (int i = 0; frame % 20 == 18 && i < ASSETS; i++) {
            vkDestroyBuffer(gpu.device, assets[i], NULL);
            vkFreeMemory(gpu.device, memories[i], NULL);
        }
        for (int i = 0; i < 15; i++)
            vkDestroyBuffer(gpu.device, make_buffer(64, "passing"), NULL);
        insert_label(NULL, "gpunames: end of frame");
    }
}

/* A pool of 20 kinds of 30 buffers keeps its size, and each buffer is replaced once, by the same
 * code. Before that, this code loads enough other assets for the summary to give up its names. */
SCENARIO(replaces_pool) {
    enum {
        EARLY = 100,
        POOL = 600,
        FRAMES = 8 * POOL
    };
    open_gpu(NULL);
    vkFreeMemory(gpu.device, make_memory(1 << 20, NULL), NULL);
    static VkBuffer buffers[EARLY + POOL];
    for (long frame = 1; frame < 400 + FRAMES; frame++) {
        for (long i = 0; i < EARLY + POOL; i++) {
            bool is_due = i < EARLY ? frame < 400 && frame % 10 == 1
                                    : frame == 399 || frame == 400 + 8 * (i - EARLY);
            if (!is_due)
                continue;
            char name[32];
            if (i < EARLY)
                snprintf(name, sizeof name, "asset %c%c", (int)('k' + i / 10), (int)('k' + i % 10));
            else
                snprintf(name, sizeof name, "tree %c %ld", (int)('G' + i % 20), i);
            vkDestroyBuffer(gpu.device, buffers[i], NULL);
            buffers[i] = make_buffer(64, name);
        }
        for (int i = 0; i < 40; i++)
            vkDestroyBuffer(gpu.device, make_buffer(64, "passing"), NULL);
        insert_label(NULL, "gpunames: end of frame");
    }
}
