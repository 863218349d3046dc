/* A copy of a message's data with the names and labels that its sender left out. */
#ifndef GPUNAMES_VULKAN_ENRICH_H
#define GPUNAMES_VULKAN_ENRICH_H

#include "vulkan/owner.h"

typedef struct Mention {
    CaptureMention facts;
    Text name; /* where we have added one */
} Mention;

/* Where memory runs out, `data` is what the sender gave, and `mentions` may be NULL. */
typedef struct Enriched {
    VkDebugUtilsMessengerCallbackDataEXT data;
    Mention *mentions; /* one for each object */
    VkDebugUtilsObjectNameInfoEXT *objects;
    VkDebugUtilsLabelEXT *queue_labels, *command_labels;
} Enriched;

void enrich(Enriched *enriched, Instance *instance,
            const VkDebugUtilsMessengerCallbackDataEXT *data);
/* For the capture, where labels are always oldest first: validation lists them the other way. */
void enrich_with_our_labels(Enriched *enriched, Instance *instance,
                            const VkDebugUtilsMessengerCallbackDataEXT *data);
void enriched_free(Enriched *enriched);

#endif
