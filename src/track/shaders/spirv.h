/* Reads what a SPIR-V module says of itself. Any thread may call it, with any bytes. */
#ifndef GPUNAMES_TRACK_SHADERS_SPIRV_H
#define GPUNAMES_TRACK_SHADERS_SPIRV_H

#include "track/shaders/code_name.h"

/* Its source file, else its first entry point if none is called "main", else its stage and hash. */
CodeName spirv_name(Bytes code);

/* The word for an execution model, such as "fragment"; "shader" for one that is not known. */
const char *spirv_stage_word(uint32_t execution_model);

#endif
