/* Programs that grow or level off, and free everything at exit. They run on the fake driver. */
#include "scenario.h"

#include <stdbool.h>

enum {
    FRAMES = 300,
    CACHE = 60
};

typedef struct Texture {
    VkImage image;
    VkImageView view;
    VkDeviceMemory memory;
} Texture;

static Texture make_texture(const char *name) {
    Texture texture = {.image = make_image(64, name), .memory = make_memory(16 << 10, NULL)};
    CHECK(vkBindImageMemory(gpu.device, texture.image, texture.memory, 0));
    VkImageViewCreateInfo info = {.sType = VK_STRUCTURE_TYPE_IMAGE_VIEW_CREATE_INFO,
                                  .image = texture.image};
    CHECK(vkCreateImageView(gpu.device, &info, NULL, &texture.view));
    return texture;
}

static void free_texture(Texture texture) {
    vkDestroyImageView(gpu.device, texture.view, NULL);
    vkDestroyImage(gpu.device, texture.image, NULL);
    vkFreeMemory(gpu.device, texture.memory, NULL);
}

static bool has_argument(const char *word) {
    for (char **argument = arguments; *argument; argument++)
        if (strcmp(*argument, word) == 0)
            return true;
    return false;
}

/* A cache fills and then turns over, a level loads, and buffers pass. Arguments, in any order:
 * "loses" a texture every ten frames, which is "unnamed" or "leaked" if those are given; "words"
 * loses a buffer with a new word for a name in each frame; "swells" replaces a buffer by a larger
 * one; "headless" ends frames with a submission, and no present. */
SCENARIO(game) {
    open_gpu(&(GpuOptions){.instance_extensions = {"VK_KHR_surface"},
                           .device_extensions = {"VK_KHR_swapchain"}});
    VkBuffer cache[CACHE] = {0};
    VkBuffer level[40] = {0};
    VkBuffer words[FRAMES] = {0};
    VkBuffer swelling = VK_NULL_HANDLE;
    Texture lost[FRAMES / 10] = {0};
    for (int frame = 0; frame < FRAMES; frame++) {
        vkDestroyBuffer(gpu.device, cache[frame % CACHE], NULL);
        cache[frame % CACHE] = make_buffer(1024, "cache");
        for (int i = 0; frame == 150 && i < 40; i++)
            level[i] = make_buffer(1024, "level");
        for (int i = 0; i < 30; i++)
            vkDestroyBuffer(gpu.device, make_buffer(64, "passing"), NULL);
        if (has_argument("loses") && frame % 10 == 0)
            lost[frame / 10] =
                make_texture(has_argument("unnamed") ? NULL : numbered("tile ", frame - 100));
        if (has_argument("words"))
            words[frame] =
                make_buffer(8, (char[]){(char)('g' + frame % 20), (char)('g' + frame / 20), 0});
        if (has_argument("swells")) {
            vkDestroyBuffer(gpu.device, swelling, NULL);
            swelling = make_buffer((VkDeviceSize)(frame + 1) << 16, "log");
        }
        if (has_argument("headless"))
            CHECK(vkQueueSubmit(gpu.queue, 1,
                                &(VkSubmitInfo){.sType = VK_STRUCTURE_TYPE_SUBMIT_INFO},
                                VK_NULL_HANDLE));
        else
            CHECK(vkQueuePresentKHR(
                gpu.queue, &(VkPresentInfoKHR){.sType = VK_STRUCTURE_TYPE_PRESENT_INFO_KHR}));
    }
    vkDestroyBuffer(gpu.device, swelling, NULL);
    for (int i = 0; i < FRAMES; i++) {
        vkDestroyBuffer(gpu.device, i < CACHE ? cache[i] : VK_NULL_HANDLE, NULL);
        vkDestroyBuffer(gpu.device, i < 40 ? level[i] : VK_NULL_HANDLE, NULL);
        vkDestroyBuffer(gpu.device, words[i], NULL);
        if (i < FRAMES / 10 && !has_argument("leaked"))
            free_texture(lost[i]);
    }
}

/* With an argument, a larger buffer of that name joins the block. All of it leaks. */
SCENARIO(shared_block) {
    open_gpu(NULL);
    VkDeviceMemory block = make_memory(32 << 20, NULL);
    CHECK(vkBindBufferMemory(gpu.device, make_buffer(4096, "mesh"), block, 0));
    CHECK(vkBindBufferMemory(gpu.device, make_buffer(256, "indices"), block, 4096));
    if (arguments[0])
        CHECK(vkBindBufferMemory(gpu.device, make_buffer(8192, arguments[0]), block, 8192));
}

SCENARIO(one_id_many_texts) {
    open_gpu(NULL);
    for (long i = 0; i < 25; i++) {
        VkDebugUtilsMessengerCallbackDataEXT data =
            message_data(i == 1 ? "other" : "busy", 0, NULL);
        data.pMessage = numbered("draw ", i);
        send_message(ERROR, GENERAL, data);
    }
}

SCENARIO(many_texts_without_id) {
    open_gpu(NULL);
    for (long i = 0; i <= 60; i++) {
        VkDebugUtilsMessengerCallbackDataEXT data = message_data(NULL, 0, NULL);
        data.pMessage = numbered("cannot find asset ", i);
        send_message(i < 60 ? WARNING : ERROR, GENERAL, data);
    }
}

/* Each of so many frames begins a region, and ends only the one inside it. */
SCENARIO(never_ends_a_region) {
    open_gpu(NULL);
    VkCommandBuffer commands = make_commands(VK_COMMAND_BUFFER_LEVEL_PRIMARY, NULL);
    for (long frame = 0; frame < number_argument(0); frame++) {
        begin_commands(commands, 0);
        begin_label(commands, numbered("Frame ", frame));
        begin_label(commands, "Shadows");
        end_label(commands);
        CHECK(vkEndCommandBuffer(commands));
        SUBMIT(commands);
    }
}

/* Two lines ask one site for buffers, the second half as often as the first. */
SCENARIO(churns_for_two_callers) {
    open_gpu(NULL);
    for (int i = 0; i < 40; i++) {
        vkDestroyBuffer(gpu.device, make_buffer(64, "scratch"), NULL);
        if (i % 2)
            vkDestroyBuffer(gpu.device, make_buffer(32, "scratch"), NULL);
    }
}

static __attribute__((noinline)) void add_props(long count) {
    for (long i = 0; i < count; i++)
        EXPECT(make_buffer(64, NULL));
}

/* Argument: how many buffers one caller leaves. Another always leaves one, from the same site. */
SCENARIO(two_callers) {
    open_gpu(NULL);
    EXPECT(make_buffer(64, NULL));
    add_props(number_argument(0));
}
