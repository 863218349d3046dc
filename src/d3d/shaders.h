/* Shaders and pipeline states keep the names that their code gives them. Call these only after
 * Direct3D has accepted the arguments. Any thread may call them. */
#ifndef GPUNAMES_D3D_SHADERS_H
#define GPUNAMES_D3D_SHADERS_H

#include "track/index.h"

void shaders_note_code(TrackedObject *object, const void *code, size_t size);

/* These take the description of a graphics or compute pipeline state, or of a stream. */
typedef void PipelineReader(TrackedObject *pipeline, const void *description);
PipelineReader shaders_note_graphics, shaders_note_compute, shaders_note_stream;

#endif
