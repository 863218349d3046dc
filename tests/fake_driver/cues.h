/* What programs and the fake driver agree on. */
#ifndef GPUNAMES_FAKE_CUES_H
#define GPUNAMES_FAKE_CUES_H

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

/* Family 0 can do everything, and has two queues. */
enum {
    FAKE_SPARSE_FAMILY = 1
};

#endif
