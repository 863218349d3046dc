/* Lets a front end show that long work is going on. */
#ifndef GPUNAMES_BASE_ACTIVITY_H
#define GPUNAMES_BASE_ACTIVITY_H

#include <stdint.h>

typedef void ActivityListener(const char *activity, uint64_t done);

void activity_listen(ActivityListener *listener);
void activity_report(const char *activity, uint64_t done);

#endif
