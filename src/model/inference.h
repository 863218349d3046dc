#ifndef GPUNAMES_MODEL_INFERENCE_H
#define GPUNAMES_MODEL_INFERENCE_H

#include "model/process.h"

/* Gives unnamed objects a name from their relatives, where those have one, or from their code. */
void infer_names(Process *process);

#endif
