// Creates objects from known lines of C++. It prints the line of each call that matters.
#include "gpu.h"

#include <cstdio>

namespace engine {

struct Loader {
    VkDevice device;

    inline __attribute__((always_inline)) void make_inlined(VkDeviceSize size) const {
        VkBufferCreateInfo info = gpu_buffer_info(size, VK_BUFFER_USAGE_VERTEX_BUFFER_BIT);
        VkBuffer buffer;
        std::printf("inner %d\n", __LINE__ + 1);
        CHECK(vkCreateBuffer(device, &info, nullptr, &buffer));
    }

    __attribute__((noinline)) void load(int count) const;
};

void Loader::load(int count) const {
    for (int i = 0; i < count; i++) {
        std::printf("outer %d\n", __LINE__ + 1);
        make_inlined(64);
    }
}

} // namespace engine

int main(int count, char **) {
    Gpu gpu = gpu_open(nullptr);
    engine::Loader{gpu.device}.load(count + 1);
    gpu_close(&gpu);
    return 0;
}
