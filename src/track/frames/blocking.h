/* Times the calls that can block a thread. A hook reads os_ticks() before and after the driver's
 * call, and then calls blocking_call_record(). It must not time a call that only polls.
 *
 * A call of about 0.1 ms or more gets a record. Shorter ones are added up for each kind, and get
 * one record whenever they reach that much within a frame. Any thread may call this, with no lock
 * held. */
#ifndef GPUNAMES_TRACK_FRAMES_BLOCKING_H
#define GPUNAMES_TRACK_FRAMES_BLOCKING_H

#include "track/objects.h"

typedef struct BlockingCall {
    CaptureCallKind kind;
    uint64_t began, ended;
    const void *caller; /* The return address of the program's call. */
    /* What it made or waited for. It is looked up only if there is a record, and may be unknown. */
    ObjectKey key;
    uint32_t object_count; /* Above 1, `key` is the first of so many. */
    uint16_t flags;        /* CaptureCallFlag */
} BlockingCall;

/* Record a present before the frame that it ends. Only after tracker_start(). */
void blocking_call_record(const BlockingCall *call);

/* Copies the calling thread's name, as it was a moment ago, to CAPTURE_THREAD_NAME_SIZE bytes. */
void blocking_thread_name(TrackerThread *thread, uint64_t now, char *name);

#endif
