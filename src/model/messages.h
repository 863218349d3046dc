/* The messages of a recording, with repeats folded. */
#ifndef GPUNAMES_MODEL_MESSAGES_H
#define GPUNAMES_MODEL_MESSAGES_H

#include "model/recording.h"

extern const char *const severity_words[CAPTURE_SEVERITY_COUNT];

typedef struct LoggedMessage {
    const Process *process;
    CaptureMessage facts; /* of the first */
    CaptureMoment last;
    uint64_t count;
    Bytes id, text; /* `data` is NULL where the sender gave none */
    bool is_cut;
    /* Unless they are equal, it stands for `count` messages that history has dropped. */
    CaptureLikeness likeness;
    Bytes blocks; /* with its objects and open labels */
} LoggedMessage;

/* It points into the record. False for one of another kind. */
bool message_parse(LoggedMessage *message, CaptureRecordKind kind, Bytes content);

typedef struct MessageLog {
    LIST_OF(LoggedMessage) list; /* in the order that they first came */
    Interner contents;
} MessageLog;

typedef enum Folding {
    FOLD_EQUAL,      /* in all but their time */
    FOLD_EQUAL_TEXT, /* whatever their objects and labels */
} Folding;

/* Counts are true also where history has dropped messages. */
void message_log_make(MessageLog *log, const Recording *recording, CaptureSeverity least,
                      Folding folding);
/* Folds a log of FOLD_EQUAL further, into what FOLD_EQUAL_TEXT would have made. */
void message_log_fold_texts(MessageLog *log);
void message_log_free(MessageLog *log);

/* How many there were, counting those that history has dropped. */
uint64_t messages_ever(const Recording *recording, CaptureSeverity severity);

typedef struct MessageObject {
    CaptureMention facts;
    const Object *object; /* NULL if it is unknown, or was not loaded */
    const char *type;     /* NULL if the capture has no name for it */
    Bytes name;           /* as the message had it, or empty */
} MessageObject;

/* Takes the next object off `blocks`, which starts as the message's. */
bool message_next_object(const LoggedMessage *message, Bytes *blocks, MessageObject *mention);

#endif
