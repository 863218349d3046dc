/* The names and sizes of DXGI formats. The tables are constant, so any thread may call these. */
#ifndef GPUNAMES_D3D_FORMATS_H
#define GPUNAMES_D3D_FORMATS_H

#include "capture/format.h"
#include "d3d/com.h"

/* Writes the formats' names into a new capture. */
void formats_describe(void);

/* Returns "texture" for a format that has no name. */
const char *formats_name(DXGI_FORMAT format);

/* Returns the size of a texture's texels, without any padding that a driver adds. Returns 0 for an
 * unknown format. */
uint64_t formats_packed_size(DXGI_FORMAT format, const CaptureShape *shape);

#endif
