/* What only the Direct3D hooks write. The rules of format.h hold here too. */
#ifndef GPUNAMES_CAPTURE_FORMAT_DIRECT3D_H
#define GPUNAMES_CAPTURE_FORMAT_DIRECT3D_H

#include "capture/format.h"

/* Of incidents: a line of text with what Direct3D says of a removed device. `aux` is 1 for a line
 * that belongs to the one before. */
#define CAPTURE_BLOCK_REMOVAL ((CaptureBlockKind)96)

#define CAPTURE_UNTIMED_NESTED ((CaptureUntimed)14)
#define CAPTURE_UNTIMED_OTHER_THREAD ((CaptureUntimed)15)

/* In the header's `options`: no device of the process can honour these, asked for or not. */
#define CAPTURE_OPTIONS_LACKING(options) ((uint32_t)(options) << 16)

/* A Direct3D process lacks these until a device has them. */
#define CAPTURE_DEVICE_OPTIONS                                                                     \
    (CAPTURE_OPTION_AUTO_NAME | CAPTURE_OPTION_GPU_TIME | CAPTURE_OPTION_BREADCRUMBS |             \
     CAPTURE_OPTION_HANG_TIMEOUT | CAPTURE_OPTION_PASSES)

#endif
