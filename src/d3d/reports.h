/* What Direct3D's debug layer would say. It goes to the capture, standard error and the debugger.
 */
#ifndef GPUNAMES_D3D_REPORTS_H
#define GPUNAMES_D3D_REPORTS_H

#include "track/objects.h"

/* The observer for the log setting. */
ObjectObserver report_event;

/* Lists what the program still holds. Only while the process is exiting, when no other thread runs.
 */
void report_live_objects(void);

#endif
