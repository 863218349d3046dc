/* Recognizes result notes: messages that only say which VkResult a call is about to return. Mesa
 * and the loader send those as errors, though a program that falls back when an allocation is
 * refused has done nothing wrong. There is no state, so any thread may call it. */
#ifndef GPUNAMES_VULKAN_DEBUG_UTILS_RESULT_NOTES_H
#define GPUNAMES_VULKAN_DEBUG_UTILS_RESULT_NOTES_H

#include "vulkan/debug_utils/envelope.h"

typedef struct ResultName {
    char text[96];
} ResultName;

/* Whether an error from below only announces a result that the program may handle. If so, `result`
 * gets that result's name. */
bool result_note_recognize(Envelope envelope, ResultName *result);

#endif
