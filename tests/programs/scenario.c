#include "scenario.h"

#include "empty.comp.h"

enum {
    MAX_SCENARIOS = 256
};

static struct {
    const char *name;
    void (*run)(void);
} scenarios[MAX_SCENARIOS];
static int scenario_count;

char **arguments;
Gpu gpu;

void scenario_register(const char *name, void (*run)(void)) {
    scenarios[scenario_count].name = name;
    scenarios[scenario_count++].run = run;
}

long number_argument(int index) {
    return strtol(arguments[index], NULL, 10);
}

void open_gpu(const GpuOptions *options) {
    gpu = gpu_open(options);
}

void close_gpu(void) {
    gpu_close(&gpu);
    gpu = (Gpu){0};
}

void set_name(VkObjectType type, uint64_t handle, const char *name) {
    VkDebugUtilsObjectNameInfoEXT info = {VK_STRUCTURE_TYPE_DEBUG_UTILS_OBJECT_NAME_INFO_EXT, NULL,
                                          type, handle, name};
    CHECK(INSTANCE_FUNCTION(&gpu, vkSetDebugUtilsObjectNameEXT)(gpu.device, &info));
}

const char *numbered(const char *prefix, long number) {
    static _Thread_local char text[128];
    snprintf(text, sizeof text, "%s%ld", prefix, number);
    return text;
}

VkBuffer make_buffer(VkDeviceSize size, const char *name) {
    VkBufferCreateInfo info = gpu_buffer_info(size, VK_BUFFER_USAGE_TRANSFER_DST_BIT |
                                                        VK_BUFFER_USAGE_UNIFORM_TEXEL_BUFFER_BIT);
    VkBuffer buffer;
    CHECK(vkCreateBuffer(gpu.device, &info, NULL, &buffer));
    if (name)
        NAME(BUFFER, buffer, name);
    return buffer;
}

VkImage make_image(uint32_t side, const char *name) {
    VkImageCreateInfo info =
        gpu_image_info(VK_FORMAT_R8G8B8A8_UNORM, side,
                       VK_IMAGE_USAGE_TRANSFER_DST_BIT | VK_IMAGE_USAGE_SAMPLED_BIT);
    VkImage image;
    CHECK(vkCreateImage(gpu.device, &info, NULL, &image));
    if (name)
        NAME(IMAGE, image, name);
    return image;
}

VkDeviceMemory make_memory(VkDeviceSize size, const char *name) {
    VkMemoryAllocateInfo info = gpu_memory_info(&gpu, size);
    VkDeviceMemory memory;
    CHECK(vkAllocateMemory(gpu.device, &info, NULL, &memory));
    if (name)
        NAME(DEVICE_MEMORY, memory, name);
    return memory;
}

VkShaderModule make_shader(const char *name) {
    VkShaderModuleCreateInfo info = {VK_STRUCTURE_TYPE_SHADER_MODULE_CREATE_INFO, NULL, 0,
                                     sizeof empty_comp, empty_comp};
    VkShaderModule module;
    CHECK(vkCreateShaderModule(gpu.device, &info, NULL, &module));
    if (name)
        NAME(SHADER_MODULE, module, name);
    return module;
}

VkEvent make_event(const char *name) {
    VkEvent event;
    CHECK(vkCreateEvent(gpu.device, &(VkEventCreateInfo){VK_STRUCTURE_TYPE_EVENT_CREATE_INFO}, NULL,
                        &event));
    if (name)
        NAME(EVENT, event, name);
    return event;
}

void wait_for_event(VkCommandBuffer commands, VkEvent event) {
    vkCmdWaitEvents(commands, 1, &event, VK_PIPELINE_STAGE_HOST_BIT,
                    VK_PIPELINE_STAGE_ALL_COMMANDS_BIT, 0, NULL, 0, NULL, 0, NULL);
}

VkPipelineLayout make_pipeline_layout(void) {
    VkPipelineLayoutCreateInfo info = {VK_STRUCTURE_TYPE_PIPELINE_LAYOUT_CREATE_INFO};
    VkPipelineLayout layout;
    CHECK(vkCreatePipelineLayout(gpu.device, &info, NULL, &layout));
    return layout;
}

VkComputePipelineCreateInfo compute_info(VkShaderModule module, VkPipelineLayout layout) {
    return (VkComputePipelineCreateInfo){
        .sType = VK_STRUCTURE_TYPE_COMPUTE_PIPELINE_CREATE_INFO,
        .stage = {VK_STRUCTURE_TYPE_PIPELINE_SHADER_STAGE_CREATE_INFO, NULL, 0,
                  VK_SHADER_STAGE_COMPUTE_BIT, module, "main"},
        .layout = layout,
    };
}

void announce(const char *line) {
    puts(line);
    fflush(stdout);
}

void await_test(void) {
    while (getchar() != EOF)
        continue;
}

int main(int count, char **words) {
    for (int i = 0; count > 1 && i < scenario_count; i++) {
        if (strcmp(scenarios[i].name, words[1]) != 0)
            continue;
        arguments = words + 2;
        scenarios[i].run();
        if (gpu.instance)
            close_gpu();
        return 0;
    }
    fputs("usage: scenarios NAME [ARG...]\n", stderr);
    return 2;
}
