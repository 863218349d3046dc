/* Tells whether a capture has changed, and how far its programs have come, without reading its
 * history. */
#ifndef GPUNAMES_CLI_PAGE_PULSE_H
#define GPUNAMES_CLI_PAGE_PULSE_H

#include "model/recording.h"

typedef struct Pulse {
    uint64_t stamp; /* It differs once anything more has been recorded. */
    bool is_running;
    uint64_t frames, bytes; /* These are of the processes that are running. */
} Pulse;

/* `known` is an earlier reading of the capture, which may be empty. It tells which files are only
 * the Vulkan below Direct3D. `last_headers` starts as 0, and is kept from one call to the next. */
Pulse pulse_take(const char *path, const Recording *known, uint64_t *last_headers);

#endif
