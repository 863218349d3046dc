/* Decodes the data of Direct3D 12's BeginEvent and SetMarker: plain strings, and the two layouts
 * that pix3.h writes. There is no state, so any thread may call it. */
#ifndef GPUNAMES_D3D_LABELS_PIX_H
#define GPUNAMES_D3D_LABELS_PIX_H

#include "d3d/labels/blob.h"

/* The first argument of an event says what its data is. */
enum PixMetadata {
    PIX_WIDE_TEXT = 0,
    PIX_NARROW_TEXT = 1,
    PIX_BLOB = 2,
    PIX_BLOB_VERSION_2 = 6345127,
};

/* Appends the event's text, or "(binary event)" for data that has no known layout. Returns its
 * colour as 0xAARRGGBB, or 0 if it has none. */
uint32_t pix_decode(uint32_t metadata, Bytes data, Text *text);

#endif
