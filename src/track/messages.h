/* Keeping a message in the capture. Thread-safe. */
#ifndef GPUNAMES_TRACK_MESSAGES_H
#define GPUNAMES_TRACK_MESSAGES_H

#include "track/labels.h"
#include "track/objects.h"

/* Set `facts` but for its moment, and leave the rest zero. */
typedef struct Message {
    CaptureMessage facts;
    Text blocks;
} Message;

/* NULL adds nothing. */
void message_add_text(Message *message, CaptureBlockKind kind, const char *text);
void message_add_object(Message *message, CaptureMention mention, const char *name);
/* Also frees it. */
void message_record(Message *message);
/* All that at once, for a message of ours about one object. */
void message_record_own(CaptureSeverity severity, const char *id, const TrackedObject *object,
                        const char *text);

/* A number that stays the same for an id, in every release. */
int32_t message_id_number(const char *id);

#endif
