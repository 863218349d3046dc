/* Records of the calls that blocked a thread. There may be millions, so a process does not load
 * them. */
#ifndef GPUNAMES_MODEL_CALLS_H
#define GPUNAMES_MODEL_CALLS_H

#include "capture/format_frames.h"
#include "model/process.h"

typedef struct Call {
    CaptureCall facts; /* Its kind and type are valid, and its thread's name ends in NUL. */
    Bytes name;        /* The object's name at that time, which is empty if it had none. */
    bool name_is_cut;
} Call;

extern const char *const call_kind_words[CAPTURE_CALL_KIND_COUNT];

/* Each thread's calls come in order. A call lasts only while it is visited. */
void calls_scan(const Process *process, void (*visit)(void *context, const Call *call),
                void *context);

/* Several short calls lie somewhere before their end, and are taken to lie right before it. */
static inline uint64_t call_begin_ticks(const Call *call) {
    return call->facts.end.ticks - call->facts.ticks;
}

/* The best name of the call's object; its `data` is NULL if there is none. */
Bytes call_object_name(const Process *process, const Call *call, bool *is_inferred);
/* The name of that object's type, or NULL. */
const char *call_type_name(const Process *process, const Call *call);

/* Whether the capture has all the calls of a frame. */
bool calls_are_whole(const Process *process, uint32_t frame);

#endif
