/* The messages that the layer itself sends: broken rules, leaks, and the lines of --log. The text
 * stays the caller's. Any thread may call these, but with no lock held, since they call the
 * program's callbacks. */
#ifndef GPUNAMES_VULKAN_DEBUG_UTILS_REPORTS_H
#define GPUNAMES_VULKAN_DEBUG_UTILS_REPORTS_H

#include "vulkan/debug_utils/delivery.h"

/* Records a message and sends it to the messengers that accept it. If none does, it goes to
 * standard error. */
void report(Instance *instance, Severity severity, const char *id, Subject subject,
            const char *text);

/* Reports an error whose id is the rule's VUID. If `instance` is NULL, every instance gets it. */
void rule_broken(Instance *instance, const char *vuid, Subject subject, const char *format, ...)
    OS_PRINTF(4, 5);

/* Whether the program was started by `gpunames run`, which prints a better report when it ends. */
bool report_has_launcher(void);

/* Sends a warning for each object that the owner, which is about to be destroyed, still has.
 * `owner_word` is "device" or "instance". */
void report_leaks(Instance *instance, const Owner *owner, const char *owner_word);

/* Sends the message of --log for an object that is created, named or destroyed. */
ObjectObserver report_event;

#endif
