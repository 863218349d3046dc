#ifndef GPUNAMES_D3D_FORMATS_H
#define GPUNAMES_D3D_FORMATS_H

#include "capture/format.h"
#include "d3d/com.h"

/* Writes the formats' names into a new capture. */
void formats_describe(void);

/* The texels' bytes with no padding, which a driver may add. 0 for an unknown format. */
uint64_t formats_packed_size(DXGI_FORMAT format, const CaptureShape *shape);

#endif
