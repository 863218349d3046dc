/* A point in a recording, as the user names it. */
#ifndef GPUNAMES_ANALYSIS_MOMENT_H
#define GPUNAMES_ANALYSIS_MOMENT_H

#include "model/object.h"
#include "model/recording.h"

#define MOMENT_FORMS "frame:120, 2.5s, 40ms, peak or end"

typedef enum MomentKind {
    MOMENT_END,
    MOMENT_PEAK,  /* of each process's memory */
    MOMENT_FRAME, /* the present that ends it */
    MOMENT_TIME,
} MomentKind;

typedef struct Moment {
    MomentKind kind;
    uint64_t value; /* a frame, or nanoseconds from the start */
} Moment;

bool moment_parse(const char *text, Moment *moment);

/* Why the recording cannot show the moment, or NULL. The answer needs that kind of history. */
const char *moment_check_history(Recording *recording, Moment moment, CaptureHistoryKind kind);
/* Appends what was alive then. Where history has dropped objects, those of the summary stand for
 * them. */
void moment_objects(Process *process, uint64_t ticks, ObjectList *list);
/* Adds a note if an answer about that moment reads the summary, and says how exact it is. */
void moment_note_summary(Recording *recording, const Process *process, uint64_t ticks);
/* 0 where the process has no such moment, which nothing is alive at. */
uint64_t moment_ticks(const Process *process, Moment moment);

/* The frame that the process was in. */
uint32_t process_frame_at(const Process *process, uint64_t ticks);

#endif
