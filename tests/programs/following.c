/* A program that goes on as a test tells it to, for the page that follows it. */
#include "scenario.h"

#include <pthread.h>

enum {
    LONG_TEXT = 50000
};

/* Each makes and destroys a buffer. */
static void *end_frames(void *count) {
    for (long i = 0; i < *(const long *)count; i++) {
        vkDestroyBuffer(gpu.device, make_buffer(64, "passing"), NULL);
        CHECK(vkQueuePresentKHR(gpu.queue,
                                &(VkPresentInfoKHR){.sType = VK_STRUCTURE_TYPE_PRESENT_INFO_KHR}));
    }
    return NULL;
}

static void send_texts(VkFlags severity, const char *id, const char *text, long count) {
    VkDebugUtilsMessengerCallbackDataEXT data = message_data(id, 0, NULL);
    data.pMessage = text;
    for (long i = 0; i < count; i++)
        send_message(severity, GENERAL, data);
}

static void take_step(const char *step, long count) {
    static char long_text[LONG_TEXT];
    pthread_t thread;
    if (strcmp(step, "frames") == 0) {
        end_frames(&count);
    } else if (strcmp(step, "frames_on_thread") == 0) {
        EXPECT(pthread_create(&thread, NULL, end_frames, &count) == 0);
        pthread_join(thread, NULL);
    } else if (strcmp(step, "buffers") == 0) {
        for (long i = 0; i < count; i++)
            make_buffer(64, numbered("kept ", i));
    } else if (strcmp(step, "submits") == 0) {
        for (long i = 0; i < count; i++)
            CHECK(vkQueueSubmit(gpu.queue, 1,
                                &(VkSubmitInfo){.sType = VK_STRUCTURE_TYPE_SUBMIT_INFO},
                                VK_NULL_HANDLE));
    } else if (strcmp(step, "memory") == 0) {
        make_memory((VkDeviceSize)count, "latecomer");
    } else if (strcmp(step, "long_warnings") == 0) {
        send_texts(WARNING, step, memset(long_text, 'x', sizeof long_text - 1), count);
    } else {
        send_texts(strcmp(step, "errors") == 0 ? ERROR : WARNING, step, "<b>it happened</b>",
                   count);
    }
}

/* On the fake driver. Each line of standard input is a step and a count, such as "frames 60". Any
 * other word is the id of a warning. It answers each with "done". */
SCENARIO(steps_from_input) {
    open_gpu(&(GpuOptions){.instance_extensions = {"VK_KHR_surface"},
                           .device_extensions = {"VK_KHR_swapchain"}});
    announce("ready");
    for (char line[256]; fgets(line, sizeof line, stdin); announce("done")) {
        char *count = strchr(line, ' ');
        EXPECT(count != NULL);
        *count++ = '\0';
        take_step(line, strtol(count, NULL, 10));
    }
}
