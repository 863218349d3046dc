/* Tells which recording options a process could have used, so that a report does not recommend one
 * that would do nothing. It has no state, so any thread may call it. */
#ifndef GPUNAMES_MODEL_OPTIONS_H
#define GPUNAMES_MODEL_OPTIONS_H

#include "model/process.h"

/* Whether the option has an effect on such a process. `header.options` says whether it was on. */
bool process_supports_option(const Process *process, enum CaptureOption option);

#endif
