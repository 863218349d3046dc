/* The layer's own messages. */
#ifndef GPUNAMES_VULKAN_DEBUG_UTILS_REPORTS_H
#define GPUNAMES_VULKAN_DEBUG_UTILS_REPORTS_H

#include "vulkan/debug_utils/delivery.h"

/* To the messengers that take it, else to standard error. */
void report(Instance *instance, Severity severity, const char *id, Subject subject,
            const char *text);

/* An error under the rule's VUID. With no instance to go by, every instance gets it. */
void rule_broken(Instance *instance, const char *vuid, Subject subject, const char *format, ...)
    OS_PRINTF(4, 5);

/* Whether `gpunames run` is there to tell the user, better than we can. */
bool report_has_launcher(void);

/* A warning for each object that the owner is about to be destroyed with. */
void report_leaks(Instance *instance, const Owner *owner, const char *owner_word);

/* The observer for the log setting. */
ObjectObserver report_event;

#endif
