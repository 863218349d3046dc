/* Keeps the names of shaders' code with their objects, as attributes: one for a shader, and one for
 * each stage of a pipeline. Any thread may call these, and NULL is accepted for an object. */
#ifndef GPUNAMES_TRACK_SHADERS_SHADERS_H
#define GPUNAMES_TRACK_SHADERS_SHADERS_H

#include "track/index.h"
#include "track/shaders/code_name.h"

void shader_add_code_name(TrackedObject *object, const CodeName *name);
/* Returns false if the shader has none. */
bool shader_get_code_name(const TrackedObject *shader, CodeName *name);

#endif
