/* Programs that name nothing: their shaders, their engines, and the tools that they look for. */
#include "scenario.h"

enum {
    MOST_WORDS = 4096,
    MOST_TOOLS = 8,
    MOST_EXTENSIONS = 512
};

static VkShaderModuleCreateInfo read_code(const char *path) {
    static uint32_t code[MOST_WORDS];
    FILE *file = fopen(path, "rb");
    EXPECT(file);
    size_t size = fread(code, 1, sizeof code, file);
    fclose(file);
    return (VkShaderModuleCreateInfo){
        .sType = VK_STRUCTURE_TYPE_SHADER_MODULE_CREATE_INFO, .codeSize = size, .pCode = code};
}

/* The arguments are pairs of a file and an entry point. The pipelines leak. */
static void make_pipelines(bool chains_code) {
    open_gpu(NULL);
    VkPipelineLayout layout = make_pipeline_layout();
    for (char **pair = arguments; *pair; pair += 2) {
        VkShaderModuleCreateInfo code = read_code(pair[0]);
        VkComputePipelineCreateInfo info = compute_info(VK_NULL_HANDLE, layout);
        info.stage.pName = pair[1];
        if (chains_code)
            info.stage.pNext = &code;
        else
            CHECK(vkCreateShaderModule(gpu.device, &code, NULL, &info.stage.module));
        VkPipeline pipeline;
        CHECK(vkCreateComputePipelines(gpu.device, VK_NULL_HANDLE, 1, &info, NULL, &pipeline));
        vkDestroyShaderModule(gpu.device, info.stage.module, NULL);
    }
    vkDestroyPipelineLayout(gpu.device, layout, NULL);
}

SCENARIO(unnamed_shaders) {
    make_pipelines(false);
}

SCENARIO(chained_code) {
    make_pipelines(true);
}

/* With VkPipelineBinaryInfoKHR, a stage's code is ignored and may point anywhere. */
SCENARIO(pipeline_from_binaries) {
    open_gpu(NULL);
    const struct {
        VkBaseInStructure base;
        uint32_t count;
        const uint64_t *handles;
    } binaries = {{.sType = (VkStructureType)1000483002}, 1, (const uint64_t[]){1}};
    VkShaderModuleCreateInfo code = {.sType = VK_STRUCTURE_TYPE_SHADER_MODULE_CREATE_INFO,
                                     .codeSize = 4096,
                                     .pCode = (const uint32_t *)16};
    VkComputePipelineCreateInfo info = compute_info(VK_NULL_HANDLE, make_pipeline_layout());
    info.pNext = &binaries;
    info.stage.pNext = &code;
    CHECK(vkCreateComputePipelines(gpu.device, VK_NULL_HANDLE, 1, &info, NULL, &(VkPipeline){0}));
}

/* VkShaderCreateInfoEXT, which the oldest headers lack. */
typedef struct ShaderInfo {
    VkBaseInStructure base;
    uint32_t flags, stage, next_stage, code_type;
    size_t size;
    const void *code;
    const char *entry_point;
    const void *layouts_and_constants[5];
} ShaderInfo;

typedef VkResult CreateShaders(VkDevice, uint32_t, const ShaderInfo *, const void *, uint64_t *);

/* For Khronos' mock driver: one shader from a driver's binary, and one from SPIR-V. */
SCENARIO(shader_objects) {
    open_gpu(&(GpuOptions){.device_extensions = {"VK_EXT_shader_object"}});
    VkShaderModuleCreateInfo code = read_code(arguments[0]);
    const ShaderInfo infos[] = {
        {.stage = VK_SHADER_STAGE_FRAGMENT_BIT, .size = 6, .code = "binary"},
        {.stage = VK_SHADER_STAGE_COMPUTE_BIT,
         .code_type = 1,
         .size = code.codeSize,
         .code = code.pCode,
         .entry_point = "main"}};
    uint64_t shaders[2];
    CHECK(((CreateShaders *)vkGetDeviceProcAddr(gpu.device, "vkCreateShadersEXT"))(
        gpu.device, 2, infos, NULL, shaders));
}

/* Prints the tools, and checks the count and the result for arrays of every size. */
static void list_tools(PFN_vkGetPhysicalDeviceToolProperties list) {
    uint32_t total = 0;
    EXPECT(list(gpu.physical_device, &total, NULL) == VK_SUCCESS && total < MOST_TOOLS - 1);
    VkPhysicalDeviceToolProperties tools[MOST_TOOLS];
    const VkStructureType type = VK_STRUCTURE_TYPE_PHYSICAL_DEVICE_TOOL_PROPERTIES;
    for (uint32_t room = 0; room <= total + 1; room++) {
        for (int i = 0; i < MOST_TOOLS; i++)
            tools[i] = (VkPhysicalDeviceToolProperties){.sType = type};
        uint32_t count = room;
        VkResult result = list(gpu.physical_device, &count, tools);
        EXPECT(result == (room < total ? VK_INCOMPLETE : VK_SUCCESS));
        EXPECT(count == (room < total ? room : total));
        EXPECT(tools[0].sType == type && !tools[count].name[0]);
    }
    for (uint32_t i = 0; i < total; i++)
        printf("%s|%#x\n", tools[i].name, tools[i].purposes);
}

/* The argument is the name of the function to ask. */
SCENARIO(tools) {
    gpu_open_instance(&gpu, &(GpuOptions){0});
    static VkExtensionProperties extensions[MOST_EXTENSIONS];
    uint32_t count = MOST_EXTENSIONS;
    CHECK(vkEnumerateDeviceExtensionProperties(gpu.physical_device, NULL, &count, extensions));
    int offered = 0;
    for (uint32_t i = 0; i < count; i++)
        offered += strcmp(extensions[i].extensionName, "VK_EXT_tooling_info") == 0;
    EXPECT(offered == 1);
    gpu_open_device(&gpu, &(GpuOptions){.device_extensions = {"VK_EXT_tooling_info"}});
    list_tools(
        (PFN_vkGetPhysicalDeviceToolProperties)vkGetInstanceProcAddr(gpu.instance, arguments[0]));
}

/* The arguments are an engine's name, and what it gives: "names", "labels", "nothing", or "no
 * device" where it makes an instance only to look. */
SCENARIO(engine_called) {
    VkApplicationInfo application = {.sType = VK_STRUCTURE_TYPE_APPLICATION_INFO,
                                     .pEngineName = arguments[0]};
    VkInstanceCreateInfo info = {.sType = VK_STRUCTURE_TYPE_INSTANCE_CREATE_INFO,
                                 .pApplicationInfo = &application,
                                 .enabledExtensionCount = 1,
                                 .ppEnabledExtensionNames = &(const char *){"VK_EXT_debug_utils"}};
    VkInstance instance;
    CHECK(vkCreateInstance(&info, NULL, &instance));
    if (strcmp(arguments[1], "no device") == 0) {
        vkDestroyInstance(instance, NULL);
        gpu_open_instance(&gpu, NULL);
    } else {
        gpu.instance = instance;
        CHECK(vkEnumeratePhysicalDevices(instance, &(uint32_t){1}, &gpu.physical_device));
    }
    gpu_open_device(&gpu, NULL);
    for (int i = 0; i < 20; i++)
        vkDestroyEvent(gpu.device, make_event(strcmp(arguments[1], "names") == 0 ? "event" : NULL),
                       NULL);
    gpu_run(&gpu, gpu_begin(&gpu));
    if (strcmp(arguments[1], "labels") == 0) {
        begin_label(NULL, "Frame");
        end_label(NULL);
    }
}
