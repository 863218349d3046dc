/* Tells which recording options a process could have used, so that a report does not recommend one
 * that would do nothing. It has no state, so any thread may call it. */
#ifndef GPUNAMES_MODEL_OPTIONS_H
#define GPUNAMES_MODEL_OPTIONS_H

#include "capture/format_direct3d.h"
#include "model/process.h"

/* Whether the option has an effect on such a process. `header.options` says whether it was on. */
static inline bool process_supports_option(const Process *process, enum CaptureOption option) {
    /* Version 1 does not say, and its Direct3D hooks had none of these. */
    if (process->header.version == 1 && process->header.api == CAPTURE_API_DIRECT3D)
        return !(option & CAPTURE_DEVICE_OPTIONS);
    return !(process->header.options & CAPTURE_OPTIONS_LACKING(option));
}

#endif
