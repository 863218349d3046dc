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
