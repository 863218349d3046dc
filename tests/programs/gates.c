/* Programs whose findings a suppression file or a gate must get right. */
#include "scenario.h"

/* Leaks that many buffers, and one more if a second argument names it. */
SCENARIO(known_leaks) {
    open_gpu(NULL);
    for (long i = 0; i < number_argument(0); i++)
        make_buffer(64, numbered("known ", i));
    if (arguments[1])
        make_buffer(64, arguments[1]);
}

SCENARIO(known_pool) {
    open_gpu(NULL);
    NAME(COMMAND_POOL, gpu.pool, "known pool");
    for (int i = 0; i < 3; i++)
        make_commands(VK_COMMAND_BUFFER_LEVEL_PRIMARY, numbered("child ", i));
    gpu.pool = VK_NULL_HANDLE;
}

SCENARIO(known_device) {
    open_gpu(NULL);
    NAME(DEVICE, gpu.device, "known device");
    NAME(COMMAND_POOL, gpu.pool, "known pool");
    gpu.device = VK_NULL_HANDLE;
}

static void send_error(const char *id, const char *text) {
    VkDebugUtilsMessengerCallbackDataEXT data = message_data(id, 0, NULL);
    data.pMessage = text;
    send_message(ERROR, GENERAL, data);
}

/* Arguments: how many errors of the id "known"; whether their texts are "equal", "numbered" or
 * "different"; and, if given, after how many of them one error of another id comes. */
SCENARIO(many_errors) {
    open_gpu(NULL);
    for (long i = 0; i < number_argument(0); i++) {
        if (arguments[2] && i == number_argument(2))
            send_error("stranger", "not expected");
        char text[64];
        snprintf(text, sizeof text, "trouble with %ld", strcmp(arguments[1], "equal") ? i : 0);
        for (char *at = text; strcmp(arguments[1], "different") == 0 && *at; at++)
            if (*at >= '0' && *at <= '9')
                *at = (char)(*at - '0' + 'g');
        send_error("known", text);
    }
}

/* One error about each of two buffers, with the same id and text. */
SCENARIO(one_text_two_objects) {
    open_gpu(NULL);
    for (int i = 0; i < 2; i++) {
        VkBuffer buffer = make_buffer(1, i ? "ours" : "known");
        VkDebugUtilsObjectNameInfoEXT object = MENTION(BUFFER, buffer);
        send_message(ERROR, GENERAL, message_data("same", 1, &object));
        vkDestroyBuffer(gpu.device, buffer, NULL);
    }
}

/* Ends with 1 MiB allocated. With an argument, it first waits for the test. */
SCENARIO(holds_memory) {
    open_gpu(NULL);
    make_memory(1 << 20, "held");
    if (arguments[0]) {
        announce("ready");
        await_test();
    }
    exit(0);
}
