/* Many engines name and label nothing until a switch is set. This recognizes them. */
#ifndef GPUNAMES_ANALYSIS_ENGINES_H
#define GPUNAMES_ANALYSIS_ENGINES_H

#include "model/recording.h"

/* Returns a constant sentence on how to set the switch, for the first process of a known engine
 * that has few names and no labels. Otherwise it returns NULL. The objects must be loaded. */
const char *engine_advice(const Recording *recording);

#endif
