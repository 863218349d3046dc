#ifndef GPUNAMES_MODEL_INFERENCE_H
#define GPUNAMES_MODEL_INFERENCE_H

#include "model/process.h"

/* Gives unnamed objects a name from their relatives, where those have one, or from their code. */
void infer_names(Process *process);

/* Whether its inferred name comes from shader code, and not from a name that the program gave. */
bool object_is_named_by_code(const Object *object);

#endif
