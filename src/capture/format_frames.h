/* The layout of what a capture says of calls that blocked a thread. The rules of format.h hold here
 * too. */
#ifndef GPUNAMES_CAPTURE_FORMAT_FRAMES_H
#define GPUNAMES_CAPTURE_FORMAT_FRAMES_H

#include "capture/format.h"

/* In CAPTURE_HISTORY_CALLS: CaptureCall, then a NAME block if the object had a name by then. */
#define CAPTURE_RECORD_CALL ((CaptureRecordKind)64)
/* CaptureThreadWait, then CaptureUnmet[]. The first few are pinned. */
#define CAPTURE_RECORD_THREAD_WAIT ((CaptureRecordKind)65)

enum {
    CAPTURE_THREAD_NAME_SIZE = 24
};

typedef enum CaptureCallKind {
    CAPTURE_CALL_PIPELINE,   /* It creates pipelines or shaders. */
    CAPTURE_CALL_ALLOCATION, /* It allocates memory. */
    CAPTURE_CALL_WAIT,       /* It waits for a fence, semaphore, queue, device or query. */
    CAPTURE_CALL_ACQUIRE,
    CAPTURE_CALL_PRESENT,
    CAPTURE_CALL_KIND_COUNT,
} CaptureCallKind;

enum CaptureCallFlag {
    CAPTURE_CALL_CACHE_HIT = 1 << 0,  /* The driver says that the pipeline came from a cache. */
    CAPTURE_CALL_CACHE_MISS = 1 << 1, /* The driver says that it did not. */
    CAPTURE_CALL_TIMED_OUT = 1 << 2,
    /* The thread has submitted work in each of the last frames. */
    CAPTURE_CALL_ON_RENDER_THREAD = 1 << 3,
};

/* One call that blocked, or several short ones of one kind, thread and frame. The object, stack and
 * flags of several are those of the last. */
typedef struct CaptureCall {
    CaptureMoment end;
    uint64_t ticks;  /* The time inside the calls. */
    uint64_t object; /* What it made or waited for; 0 if that is not known. */
    uint32_t stack;
    uint32_t call_count;
    uint16_t object_count; /* The call was about so many, of which `object` is the first. */
    uint16_t type;         /* The CaptureType of that object. */
    uint16_t kind;
    uint16_t flags;
    char thread_name[CAPTURE_THREAD_NAME_SIZE]; /* It is padded with NUL, and may be empty. */
} CaptureCall;

typedef enum CaptureWaitState {
    CAPTURE_WAIT_STUCK = 1,
    CAPTURE_WAIT_SIGNALLED = 2, /* The wait of that number has ended well. */
    CAPTURE_WAIT_GIVEN_UP = 3,  /* It timed out or failed. */
} CaptureWaitState;

/* A thread waits for fences or semaphores that no submitted work will signal. */
typedef struct CaptureThreadWait {
    CaptureMoment at; /* Its thread is the one that waits. */
    uint64_t waited_ns;
    uint32_t number; /* from 1 */
    uint32_t state;
    uint32_t stack;
    uint32_t reserved;
    char thread_name[CAPTURE_THREAD_NAME_SIZE];
} CaptureThreadWait;

_Static_assert(sizeof(CaptureCall) == 72, "capture layout");
_Static_assert(sizeof(CaptureThreadWait) == 64, "capture layout");

#endif
