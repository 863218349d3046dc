/* Makes a copy of a message's callback data that has the object names and labels which its sender
 * left out. The caller owns the Enriched and frees it; it also points into the sender's data. Any
 * thread may call these. */
#ifndef GPUNAMES_VULKAN_DEBUG_UTILS_ENRICH_H
#define GPUNAMES_VULKAN_DEBUG_UTILS_ENRICH_H

#include "vulkan/owner.h"

/* One of the objects that a message lists. */
typedef struct Mention {
    CaptureMention facts;
    Text name;         /* The object's name, if the layer has added it. */
    bool is_auto_name; /* The name in the data is one that --auto-name made up. */
} Mention;

/* The labels that the layer has recorded for the first of a message's queues, or command buffers,
 * that has any. */
typedef struct KnownLabels {
    bool is_known;                /* The message lists a tracked object of the type. */
    bool has_inserted;            /* The last label is an inserted one, not an open region. */
    VkDebugUtilsLabelEXT *labels; /* This is NULL unless they were put in the data. */
} KnownLabels;

/* Where memory runs out, `data` is what the sender gave, and `mentions` may be NULL. */
typedef struct Enriched {
    VkDebugUtilsMessengerCallbackDataEXT data;
    Mention *mentions; /* There is one for each object. */
    VkDebugUtilsObjectNameInfoEXT *objects;
    KnownLabels of_queue, of_commands;
    /* The sender is below the layer, so it may repeat a name that --auto-name made up. */
    bool is_from_below;
} Enriched;

void enrich(Enriched *enriched, Instance *instance,
            const VkDebugUtilsMessengerCallbackDataEXT *data);
/* Does the same, but replaces the sender's labels with the layer's where it has them. The capture
 * wants labels oldest first, and an inserted one told from the open ones. Validation lists them
 * newest first, and all alike. */
void enrich_with_our_labels(Enriched *enriched, Instance *instance,
                            const VkDebugUtilsMessengerCallbackDataEXT *data);
void enriched_free(Enriched *enriched);

#endif
