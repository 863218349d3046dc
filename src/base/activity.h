/* Lets a front end show that long work is going on. */
#ifndef GPUNAMES_BASE_ACTIVITY_H
#define GPUNAMES_BASE_ACTIVITY_H

#include <stdint.h>

typedef void ProgressListener(const char *activity, uint64_t done);

void progress_listen(ProgressListener *listener);
void progress_report(const char *activity, uint64_t done);

#endif
