/* The blocks and records of attachments, drivers and the evidence of a device fault. The rules of
 * format.h hold here too. */
#ifndef GPUNAMES_CAPTURE_FORMAT_GPU_H
#define GPUNAMES_CAPTURE_FORMAT_GPU_H

#include "capture/format.h"

/* Pinned: uint64_t, a device's id; then blocks as in an incident. The program read these faults. */
#define CAPTURE_RECORD_FAULT_REPORT ((CaptureRecordKind)80)

/* Of objects. */
#define CAPTURE_BLOCK_ATTACHMENTS                                                                  \
    ((CaptureBlockKind)80)                          /* of a framebuffer: CaptureAttachments        \
                                                     */
#define CAPTURE_BLOCK_DRIVER ((CaptureBlockKind)81) /* of a device: CaptureDriver, text */
/* Of incidents. They follow the CAPTURE_BLOCK_FAULT that they belong to. */
#define CAPTURE_BLOCK_FAULT_RANGE                                                                  \
    ((CaptureBlockKind)82)                                /* CaptureFaultRange                     \
                                                           */
#define CAPTURE_BLOCK_FAULT_SEARCH ((CaptureBlockKind)83) /* CaptureFaultSearch */

enum {
    CAPTURE_MAX_ATTACHMENTS = 12
};

typedef struct CaptureAttachments {
    uint32_t width, height;
    uint32_t count;
    uint32_t reserved;
    uint64_t views[CAPTURE_MAX_ATTACHMENTS]; /* These are the handles of the first ones. */
} CaptureAttachments;

/* Its text is the driver's name, and then what the driver says of its version. Both may be empty.
 */
typedef struct CaptureDriver {
    uint32_t vendor_id, device_id;
    uint32_t version; /* The vendor decides what its bits mean. */
    uint32_t api_version;
    uint32_t driver_id; /* a VkDriverId, or 0 */
    uint32_t name_length;
} CaptureDriver;

/* A range of addresses that the driver has reported for an object. */
typedef struct CaptureFaultRange {
    CaptureRelative object;
    uint64_t address, size;
    CaptureMoment unbound; /* Its ticks are 0 while the range is bound. */
    uint32_t type;         /* a CaptureType's index, or 0 */
    uint32_t is_internal;  /* The driver holds the range for its own use. */
} CaptureFaultRange;

/* The driver's reports of address bindings were searched for the fault's address. */
typedef struct CaptureFaultSearch {
    uint32_t left_out;    /* Ranges that matched, and have no block. */
    uint32_t lacks_bound; /* Some bound ranges could not be kept. */
} CaptureFaultSearch;

#endif
