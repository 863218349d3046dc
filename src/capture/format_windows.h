/* The layout of what only a Windows program's capture has: PDBs, and Direct3D's debug layer. */
#ifndef GPUNAMES_CAPTURE_FORMAT_WINDOWS_H
#define GPUNAMES_CAPTURE_FORMAT_WINDOWS_H

#include "capture/format.h"

/* These go on from CaptureOption and CaptureFault. */
enum {
    CAPTURE_OPTION_DEBUG_LAYER = 1 << 15,   /* Some device had the debug layer. */
    CAPTURE_FAULT_NO_DEBUG_LAYER = 1 << 14, /* Validation was asked for, and some device had not. */
    CAPTURE_FAULT_MESSAGES_LOST = 1 << 15,  /* The layer dropped some before they were read. */
};

/* This pinned record has a CapturePdb, and a NAME block with the path that the linker wrote. */
#define CAPTURE_RECORD_PDB ((CaptureRecordKind)104)

typedef struct CapturePdb {
    uint32_t module; /* a CaptureModule's id */
    uint32_t age;
    uint8_t guid[16];
} CapturePdb;

#endif
