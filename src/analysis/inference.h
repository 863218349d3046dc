#ifndef GPUNAMES_ANALYSIS_INFERENCE_H
#define GPUNAMES_ANALYSIS_INFERENCE_H

#include "analysis/process.h"

/* Gives unnamed objects a name from their relatives, where those have one. */
void infer_names(Process *process);

#endif
