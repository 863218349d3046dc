/* A copy of a message's data with the names and labels that its sender left out. */
#ifndef GPUNAMES_VULKAN_DEBUG_UTILS_ENRICH_H
#define GPUNAMES_VULKAN_DEBUG_UTILS_ENRICH_H

#include "vulkan/owner.h"

typedef struct Mention {
    CaptureMention facts;
    Text name;         /* where we have added one */
    bool is_auto_name; /* the name in the data is one that --auto-name made up */
} Mention;

/* Ours for the first queue or command buffer of a message that has any. */
typedef struct KnownLabels {
    bool is_known;                /* the message names a tracked object of the type */
    bool has_inserted;            /* the last one is inserted, and not open */
    VkDebugUtilsLabelEXT *labels; /* NULL unless they are in the data */
} KnownLabels;

/* Where memory runs out, `data` is what the sender gave, and `mentions` may be NULL. */
typedef struct Enriched {
    VkDebugUtilsMessengerCallbackDataEXT data;
    Mention *mentions; /* one for each object */
    VkDebugUtilsObjectNameInfoEXT *objects;
    KnownLabels of_queue, of_commands;
    bool is_from_below; /* where senders repeat the names that we hand down */
} Enriched;

void enrich(Enriched *enriched, Instance *instance,
            const VkDebugUtilsMessengerCallbackDataEXT *data);
/* For the capture, where labels are oldest first and an inserted one is told from the open ones.
 * Validation lists them the other way, and all alike. */
void enrich_with_our_labels(Enriched *enriched, Instance *instance,
                            const VkDebugUtilsMessengerCallbackDataEXT *data);
void enriched_free(Enriched *enriched);

#endif
