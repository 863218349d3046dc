/* Writes the calls that blocked each thread, for the timeline. */
#ifndef GPUNAMES_CLI_PAGE_THREADS_H
#define GPUNAMES_CLI_PAGE_THREADS_H

#include "analysis/frames/frame_times.h"
#include "cli/page/tables.h"

/* These are the latest calls, and those of the slowest frames. `times` has an entry for each
 * process. It returns the time before which other calls were left out, or 0. */
uint64_t page_threads(Page *page, const FrameTimes *times);

#endif
