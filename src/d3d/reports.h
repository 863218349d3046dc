/* The messages that Direct3D's debug layer would print: objects as they come and go, and those that
 * are live at exit. They go to the capture, standard error and the debugger. Nothing is kept
 * here. */
#ifndef GPUNAMES_D3D_REPORTS_H
#define GPUNAMES_D3D_REPORTS_H

#include "track/objects.h"

/* Prints the line of --log for an object that is created, named or destroyed. Any thread may call
 * it. */
ObjectObserver report_event;

/* Lists the objects that the program still holds. Call it only while the process is exiting, when
 * no other thread runs. */
void report_live_objects(void);

#endif
