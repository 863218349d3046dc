/* Messages that only say which result a call is about to return. Mesa and the loader send those as
 * errors, though a program that falls back on a refused allocation has done nothing wrong. */
#ifndef GPUNAMES_VULKAN_DEBUG_UTILS_RESULT_NOTES_H
#define GPUNAMES_VULKAN_DEBUG_UTILS_RESULT_NOTES_H

#include "vulkan/debug_utils/envelope.h"

typedef struct ResultName {
    char text[96];
} ResultName;

/* Whether an error from below is the note of a result that the program may handle, and of which. */
bool result_note_recognize(Envelope envelope, ResultName *result);

#endif
