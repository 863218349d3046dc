/* The threads that waited for fences or semaphores which no submitted work would signal. The caller
 * owns the result. */
#ifndef GPUNAMES_ANALYSIS_FRAMES_STUCK_THREADS_H
#define GPUNAMES_ANALYSIS_FRAMES_STUCK_THREADS_H

#include "capture/format_frames.h"
#include "model/process.h"

typedef struct StuckThread {
    CaptureThreadWait facts; /* As it was reported. The thread's name ends in NUL. */
    Bytes unmet;             /* CaptureUnmet[] */
    CaptureWaitState state;  /* The latest that is known. */
    uint64_t ended_after_ns;
} StuckThread;

typedef struct StuckThreads {
    LIST_OF(StuckThread) list; /* Those that have not ended come first, and then the latest. */
    IdMap by_number;
    Arena arena;
} StuckThreads;

void stuck_threads_find(StuckThreads *stuck, const Process *process);
void stuck_threads_free(StuckThreads *stuck);

#endif
