/* Lets the CLI show that long work is going on, without the code that does the work printing
 * anything. There is one listener and no lock, so only the CLI's main thread may call these. */
#ifndef GPUNAMES_BASE_ACTIVITY_H
#define GPUNAMES_BASE_ACTIVITY_H

#include <stdint.h>

typedef void ActivityListener(const char *activity, uint64_t done);

void activity_listen(ActivityListener *listener);
/* Tells the listener, if there is one, what is being done and how many items are done so far. */
void activity_report(const char *activity, uint64_t done);

#endif
