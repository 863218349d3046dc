/* A small engine, written as real ones are: on Vulkan-Hpp, behind its own wrappers and allocator,
 * with one name, numbered labels and no window. Its argument is the number of frames.
 *
 * Comments that begin with "Planted" mark what the tests expect gpunames to find, or to pass. */
#include <vulkan/vulkan.hpp>

#include "cull.comp.h"
#include "scene.vert.h"
#include "water.frag.h"

#include <cstdio>
#include <map>
#include <string>
#include <vector>

namespace engine {

using BufferUsage = vk::BufferUsageFlagBits;
using ImageUsage = vk::ImageUsageFlagBits;

constexpr vk::DeviceSize KiB = 1024;
constexpr uint32_t screenSide = 128;
constexpr vk::Format colorFormat = vk::Format::eR8G8B8A8Unorm;

struct Allocation {
    vk::DeviceMemory memory;
    vk::DeviceSize offset, size;
};

/* Cuts blocks from front to back, and hands out a freed range again for a request of its size. */
class Allocator {
  public:
    Allocation allocate(vk::Device device, const vk::MemoryRequirements &needs) {
        vk::DeviceSize size = (needs.size + granule - 1) / granule * granule;
        if (auto found = freed.find(size); found != freed.end())
            return freed.extract(found).mapped();
        if (blocks.empty() || used + size > blockSize) {
            /* The software drivers have one type of memory. */
            blocks.push_back(device.allocateMemoryUnique({blockSize, 0}));
            used = 0;
        }
        used += size;
        return {*blocks.back(), used - size, size};
    }

    void release(const Allocation &allocation) {
        freed.emplace(allocation.size, allocation);
    }

  private:
    static constexpr vk::DeviceSize blockSize = 4096 * KiB, granule = 4 * KiB;
    std::vector<vk::UniqueDeviceMemory> blocks;
    std::multimap<vk::DeviceSize, Allocation> freed;
    vk::DeviceSize used = 0;
};

struct Buffer {
    vk::Buffer handle;
    Allocation allocation;
};

struct Texture {
    vk::Image image;
    vk::ImageView view;
    Allocation allocation;
};

class Gpu {
  public:
    Gpu() {
        vk::ApplicationInfo application("game", 1, "our own", 1, VK_API_VERSION_1_1);
        const char *extension = VK_EXT_DEBUG_UTILS_EXTENSION_NAME;
        instance = vk::createInstanceUnique({{}, &application, 0, nullptr, 1, &extension});
        const float priority = 1;
        vk::DeviceQueueCreateInfo queues({}, 0, 1, &priority);
        device = instance->enumeratePhysicalDevices().at(0).createDeviceUnique({{}, 1, &queues});
        queue = device->getQueue(0, 0);
        extensions.init(*instance, vkGetInstanceProcAddr, *device);
    }

    Buffer createBuffer(vk::DeviceSize size, vk::BufferUsageFlags usage) {
        vk::Buffer buffer = device->createBuffer({{}, size, usage});
        Allocation place = allocator.allocate(*device, device->getBufferMemoryRequirements(buffer));
        device->bindBufferMemory(buffer, place.memory, place.offset);
        return {buffer, place};
    }

    Texture createTexture(uint32_t side, vk::Format format, vk::ImageUsageFlags usage) {
        vk::ImageCreateInfo info({}, vk::ImageType::e2D, format, {side, side, 1}, 1, 1);
        info.usage = usage;
        vk::Image image = device->createImage(info);
        Allocation place = allocator.allocate(*device, device->getImageMemoryRequirements(image));
        device->bindImageMemory(image, place.memory, place.offset);
        auto aspect = usage & ImageUsage::eDepthStencilAttachment ? vk::ImageAspectFlagBits::eDepth
                                                                  : vk::ImageAspectFlagBits::eColor;
        vk::ImageView view = device->createImageView(
            {{}, image, vk::ImageViewType::e2D, format, {}, {aspect, 0, 1, 0, 1}});
        return {image, view, place};
    }

    template <size_t words> vk::UniqueShaderModule createShader(const uint32_t (&code)[words]) {
        return device->createShaderModuleUnique({{}, sizeof code, code});
    }

    void destroy(const Buffer &buffer) {
        device->destroy(buffer.handle);
        allocator.release(buffer.allocation);
    }

    void destroy(const Texture &texture) {
        device->destroy(texture.view);
        device->destroy(texture.image);
        allocator.release(texture.allocation);
    }

    vk::UniqueInstance instance;
    vk::UniqueDevice device;
    vk::Queue queue;
    vk::DispatchLoaderDynamic extensions;

  private:
    Allocator allocator;
};

class Label {
  public:
    Label(const Gpu &owner, vk::CommandBuffer into, const std::string &text)
        : gpu(owner), commands(into) {
        commands.beginDebugUtilsLabelEXT({text.c_str()}, gpu.extensions);
    }
    Label(const Label &) = delete;
    ~Label() {
        commands.endDebugUtilsLabelEXT(gpu.extensions);
    }

  private:
    const Gpu &gpu;
    vk::CommandBuffer commands;
};

class Renderer {
  public:
    explicit Renderer(Gpu &owner) : gpu(owner) {
        createTargets();
        layout = gpu.device->createPipelineLayoutUnique({});
        createWaterPipeline();
        createCullPipeline();
        pool = gpu.device->createCommandPoolUnique({});
        commands = gpu.device->allocateCommandBuffers({*pool, {}, 1}).at(0);
    }
    Renderer(const Renderer &) = delete;
    ~Renderer() {
        framebuffer.reset();
        gpu.destroy(color);
        gpu.destroy(shadowMap);
    }

    void drawFrame(int frame) {
        /* Planted: a buffer is made and destroyed in every frame. */
        Buffer constants = gpu.createBuffer(256, BufferUsage::eUniformBuffer);
        gpu.device->resetCommandPool(*pool);
        commands.begin(vk::CommandBufferBeginInfo());
        {
            Label label(gpu, commands, "Frame " + std::to_string(frame));
            cull();
            drawWater();
        }
        commands.end();
        gpu.queue.submit(vk::SubmitInfo(0, nullptr, nullptr, 1, &commands));
        gpu.queue.waitIdle();
        gpu.destroy(constants);
    }

  private:
    void createTargets() {
        color = gpu.createTexture(screenSide, colorFormat, ImageUsage::eColorAttachment);
        gpu.device->setDebugUtilsObjectNameEXT(
            {vk::ObjectType::eImage, uint64_t(VkImage(color.image)), "Scene color"},
            gpu.extensions);
        shadowMap = gpu.createTexture(512, vk::Format::eD16Unorm,
                                      ImageUsage::eDepthStencilAttachment | ImageUsage::eSampled);
        vk::AttachmentDescription attachment({}, colorFormat);
        attachment.loadOp = attachment.stencilLoadOp = vk::AttachmentLoadOp::eDontCare;
        attachment.finalLayout = vk::ImageLayout::eColorAttachmentOptimal;
        vk::AttachmentReference reference(0, attachment.finalLayout);
        vk::SubpassDescription subpass({}, vk::PipelineBindPoint::eGraphics, 0, nullptr, 1,
                                       &reference);
        pass = gpu.device->createRenderPassUnique({{}, 1, &attachment, 1, &subpass});
        framebuffer = gpu.device->createFramebufferUnique(
            {{}, *pass, 1, &color.view, screenSide, screenSide, 1});
    }

    void createWaterPipeline() {
        vk::UniqueShaderModule vertex = gpu.createShader(scene_vert);
        vk::UniqueShaderModule fragment = gpu.createShader(water_frag);
        const vk::PipelineShaderStageCreateInfo stages[] = {
            {{}, vk::ShaderStageFlagBits::eVertex, *vertex, "main"},
            {{}, vk::ShaderStageFlagBits::eFragment, *fragment, "main"}};
        vk::PipelineVertexInputStateCreateInfo input;
        vk::PipelineInputAssemblyStateCreateInfo assembly({}, vk::PrimitiveTopology::eTriangleList);
        vk::Viewport viewport(0, 0, screenSide, screenSide, 0, 1);
        vk::PipelineViewportStateCreateInfo viewports({}, 1, &viewport, 1, &screen);
        vk::PipelineRasterizationStateCreateInfo raster;
        raster.lineWidth = 1;
        vk::PipelineMultisampleStateCreateInfo samples;
        vk::PipelineColorBlendAttachmentState opaque;
        vk::PipelineColorBlendStateCreateInfo blend({}, false, {}, 1, &opaque);
        vk::GraphicsPipelineCreateInfo info({}, 2, stages, &input, &assembly, nullptr, &viewports,
                                            &raster, &samples, nullptr, &blend, nullptr, *layout,
                                            *pass);
        water = gpu.device->createGraphicsPipelineUnique({}, info).value;
    }

    void createCullPipeline() {
        vk::UniqueShaderModule shader = gpu.createShader(cull_comp);
        vk::PipelineShaderStageCreateInfo stage({}, vk::ShaderStageFlagBits::eCompute, *shader,
                                                "main");
        culling = gpu.device->createComputePipelineUnique({}, {{}, stage, *layout}).value;
    }

    void cull() {
        Label label(gpu, commands, "Cull");
        commands.bindPipeline(vk::PipelineBindPoint::eCompute, *culling);
        commands.dispatch(1, 1, 1);
    }

    void drawWater() {
        Label label(gpu, commands, "Water");
        commands.beginRenderPass({*pass, *framebuffer, screen}, vk::SubpassContents::eInline);
        commands.bindPipeline(vk::PipelineBindPoint::eGraphics, *water);
        commands.draw(3, 1, 0, 0);
        commands.endRenderPass();
    }

    Gpu &gpu;
    const vk::Rect2D screen{{0, 0}, {screenSide, screenSide}};
    Texture color{}, shadowMap{};
    vk::UniqueRenderPass pass;
    vk::UniqueFramebuffer framebuffer;
    vk::UniquePipelineLayout layout;
    vk::UniquePipeline water, culling;
    vk::UniqueCommandPool pool;
    vk::CommandBuffer commands;
};

/* Planted: nothing destroys the buffers of either caller of createBuffer. */
class Level {
  public:
    void loadMeshes(Gpu &gpu) {
        for (int i = 0; i < 3; i++)
            buffers.push_back(gpu.createBuffer(64 * KiB, BufferUsage::eVertexBuffer));
    }

    void loadParticles(Gpu &gpu) {
        buffers.push_back(gpu.createBuffer(256 * KiB, BufferUsage::eVertexBuffer));
    }

  private:
    std::vector<Buffer> buffers;
};

class World {
  public:
    explicit World(Gpu &owner) : gpu(owner) {
    }
    World(const World &) = delete;
    ~World() {
        for (const Texture &tile : tiles)
            gpu.destroy(tile);
        for (const auto &glyph : glyphs)
            gpu.destroy(glyph.second);
    }

    /* Planted: every tenth frame adds a tile, and none is evicted before the end. */
    void streamTerrain(int frame) {
        if (frame % 10 == 0)
            tiles.push_back(gpu.createTexture(256, colorFormat, sampled));
    }

    /* Planted: this cache fills through the same wrapper, but levels off. */
    void cacheGlyph(int frame) {
        int glyph = frame / 2 % 48;
        if (!glyphs.count(glyph))
            glyphs[glyph] = gpu.createTexture(32, colorFormat, sampled);
    }

  private:
    static constexpr vk::ImageUsageFlags sampled = ImageUsage::eSampled | ImageUsage::eTransferDst;
    Gpu &gpu;
    std::vector<Texture> tiles;
    std::map<int, Texture> glyphs;
};

void play(int frames) {
    Gpu gpu;
    Renderer renderer(gpu);
    Level level;
    level.loadMeshes(gpu);
    level.loadParticles(gpu);
    World world(gpu);
    for (int frame = 0; frame < frames; frame++) {
        world.streamTerrain(frame);
        world.cacheGlyph(frame);
        renderer.drawFrame(frame);
    }
}

} // namespace engine

int main(int argc, char **argv) try {
    engine::play(argc > 1 ? std::stoi(argv[1]) : 300);
    return 0;
} catch (const std::exception &error) {
    std::fprintf(stderr, "%s\n", error.what());
    return 1;
}
