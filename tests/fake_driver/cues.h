/* What programs and the fake driver agree on. */
#ifndef GPUNAMES_FAKE_CUES_H
#define GPUNAMES_FAKE_CUES_H

#include <stdint.h>

/* An extension from the future, with a new type and a new way to make an old one. Its command
 * vkCreateAnythingFAKE(device, &handle) makes either. */
#define FAKE_FUTURE_EXTENSION "VK_FAKE_from_the_future"
#define FAKE_FUTURE_OBJECT_TYPE ((VkObjectType)1000999000)

/* A pipeline with this entry point fails to compile. */
#define FAKE_FAILING_ENTRY "fails"

/* With FAKE_DRIVER=talks it has messengers, and warns when a buffer of this size is destroyed. */
enum {
    FAKE_NOISY_BUFFER_SIZE = 12345
};

enum {
    FAKE_SWAPCHAIN_IMAGES = 3
};

/* Family 0 can do everything, and has two queues. The last three need FAKE_DRIVER=families. */
enum {
    FAKE_SPARSE_FAMILY = 1,
    FAKE_TRANSFER_FAMILY,
    FAKE_FEW_BITS_FAMILY, /* its timestamps go round every 268 ms */
    FAKE_NO_BITS_FAMILY,
    FAKE_FAMILY_COUNT,
};

/* The data of vkCmdUpdateBuffer says what the GPU does there, in a render pass too.
 * With FAKE_DRIVER=markers it has VK_AMD_buffer_marker. */
typedef struct FakeWork {
    uint64_t ns;
    uint64_t loses_device;
    uint64_t fault_address;
} FakeWork;

#endif
