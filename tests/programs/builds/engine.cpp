// A small engine on Vulkan-Hpp, which leaks buffers through each kind of wrapper.
#ifndef VULKAN_HPP_NO_TO_STRING
#define VULKAN_HPP_NO_STRUCT_SETTERS
#define VULKAN_HPP_NO_SPACESHIP_OPERATOR
#define VULKAN_HPP_NO_TO_STRING
#endif
#include <vulkan/vulkan.hpp>

#include <string>

// The store after each call keeps an optimizer from making it a jump.
#define APART __attribute__((noinline))
static volatile int made;
static vk::Device device;

static vk::BufferCreateInfo buffer_info(vk::DeviceSize size) {
    return {{}, size, vk::BufferUsageFlagBits::eVertexBuffer};
}

extern "C" APART void vmaCreateBuffer(vk::DeviceSize size) {
    (void)device.createBuffer(buffer_info(size));
    made = 1;
}

namespace game {

template <typename Name> APART void load_sky(const Name &name) {
    vmaCreateBuffer(100 + name.size());
    made = 2;
}

APART void create_buffer(vk::DeviceSize size) {
    (void)device.createBuffer(buffer_info(size));
    made = 3;
}

APART void build_ui(int count) {
    for (int i = 0; i < count; i++)
        create_buffer(1024);
    made = 4;
}

APART void build_particles() {
    create_buffer(8192);
    made = 5;
}

} // namespace game

// NOLINTNEXTLINE(bugprone-exception-escape): the test sees the abort
int main(int count, char **) {
    vk::Instance instance = vk::createInstance({});
    const float priority = 1;
    vk::DeviceQueueCreateInfo queue({}, 0, 1, &priority);
    device = instance.enumeratePhysicalDevices().front().createDevice({{}, queue});
    game::load_sky(std::string("sky"));
    game::build_ui(count + 2);
    game::build_particles();
    device.destroy();
    instance.destroy();
    return 0;
}
