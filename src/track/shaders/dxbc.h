/* Reads what a Direct3D shader container, of DXBC or DXIL, says of itself. Any thread may call it,
 * with any bytes. */
#ifndef GPUNAMES_TRACK_SHADERS_DXBC_H
#define GPUNAMES_TRACK_SHADERS_DXBC_H

#include "track/shaders/code_name.h"

/* Its debug name, else its stage and the first four bytes of its checksum. */
CodeName dxbc_name(Bytes code);

#endif
