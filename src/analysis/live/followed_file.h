/* One file of a capture that is followed while it is written, and the frames and messages that are
 * new in it. One thread may use it at a time. */
#ifndef GPUNAMES_ANALYSIS_LIVE_FOLLOWED_FILE_H
#define GPUNAMES_ANALYSIS_LIVE_FOLLOWED_FILE_H

#include "capture/tail.h"
#include "model/messages.h"

typedef struct NewFrame {
    uint32_t number;
    uint64_t start_ns, duration_ns;
} NewFrame;

typedef struct FrameRange {
    uint32_t first, last;
} FrameRange;

typedef struct NewFrames {
    LIST_OF(NewFrame) list;   /* These are in order. */
    LIST_OF(FrameRange) gaps; /* History dropped their start or end before it was read. */
} NewFrames;

typedef struct NewMessages {
    MessageLog log;
    uint64_t dropped; /* History dropped so many more before they were read. */
} NewMessages;

/* A zeroed one is ready. */
typedef struct FollowedFile {
    CaptureHeader header;
    bool is_readable, is_running;
    uint64_t size;
    uint64_t stamp; /* It differs once anything more has been recorded. */
    CaptureTail tail;
    LiveObjects objects;

    /* The process as the latest reading has it, or NULL. Only what came after that is new. */
    const Process *process;
    CaptureMoment last_present;
    uint32_t next_frame;
    LIST_OF(CaptureMoment) presents; /* These wait for an earlier one, which another thread ends. */
    NewFrames frames;                /* These are from the latest look. */
} FollowedFile;

/* Reads what is new. Counting the live objects means reading all of them. */
void followed_file_look(FollowedFile *file, const char *path, bool counts_objects,
                        NewMessages *messages);
/* The same for a source that is open. */
void followed_file_read(FollowedFile *file, const CaptureSource *source, bool is_running,
                        bool counts_objects, NewMessages *messages);
/* `process` may be NULL. Otherwise it must last until the next call. */
void followed_file_start_after(FollowedFile *file, const Process *process);

/* About how many bytes have ever been recorded in it. */
uint64_t followed_file_weight(const FollowedFile *file);
void followed_file_free(FollowedFile *file);

#endif
