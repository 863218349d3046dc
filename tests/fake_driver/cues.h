/* What programs and the fake driver agree on. */
#ifndef GPUNAMES_FAKE_CUES_H
#define GPUNAMES_FAKE_CUES_H

#include <stddef.h>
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

/* More words for FAKE_DRIVER:
 *   amd         device-coherent and cached memory, and nothing else will do for a buffer
 *   bindings    with "talks", it reports address bindings where that is enabled
 *   calibrates  calibrated timestamps; with "ahead", of a clock that is 12 s ahead
 *   checkpoints NVIDIA's checkpoints
 *   fussy       with "talks", an error for each fence that is made, submitted or polled
 *   interrupts  polling a fence raises SIGUSR1
 *   reports     VK_KHR_device_fault in place of VK_EXT_device_fault
 *   resets      lost work has its fences signalled, and only the next submission is told
 *   restarts    the counter starts again for each submission */

/* With "bindings", an image is at its offset from this address, whatever its memory. */
#define FAKE_IMAGE_ADDRESS 0x40000000
#define FAKE_SHADER_ADDRESS 0x50000000

/* VkPhysicalDeviceFaultFeaturesKHR and VkDeviceFaultInfoKHR. */
enum {
    FAKE_FAULT_FEATURES = 1000573000,
    FAKE_FAULT_REPORT = 1000573002,
};

typedef struct FakeFaultFeatures {
    uint32_t type;
    const void *next;
    uint32_t device_fault, others[3];
} FakeFaultFeatures;

typedef struct FakeFaultReport {
    uint32_t type;
    void *next;
    uint32_t flags;
    uint64_t group;
    char description[256];
    struct {
        uint32_t type;
        uint64_t address, precision;
    } access, instruction;
    char vendor_description[256];
    uint64_t vendor_code, vendor_data;
} FakeFaultReport;

/* VkFrameBoundaryEXT. The driver wants its last member set, to see that a copy is whole. */
enum {
    FAKE_FRAME_BOUNDARY = 1000375001
};

typedef struct FakeFrameBoundary {
    uint32_t type;
    const void *next;
    uint32_t flags;
    uint64_t frame;
    uint32_t image_count;
    const void *images;
    uint32_t buffer_count;
    const void *buffers;
    uint64_t tag_name;
    size_t tag_size;
    const void *tag;
} FakeFrameBoundary;

#endif
