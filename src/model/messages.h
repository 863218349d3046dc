/* The debug messages of a recording, with repeats folded into one entry and a count. A log owns its
 * entries and their texts, and points to the processes of the recording, which must outlive it. */
#ifndef GPUNAMES_MODEL_MESSAGES_H
#define GPUNAMES_MODEL_MESSAGES_H

#include "model/recording.h"

extern const char *const severity_words[CAPTURE_SEVERITY_COUNT];

typedef struct LoggedMessage {
    const Process *process;
    CaptureMessage facts; /* These are of the first repeat. */
    CaptureMoment last;
    uint64_t count;
    Bytes id, text; /* `data` is NULL where the sender gave none. */
    bool is_cut;
    /* With any likeness but EQUAL, this entry is a sample of `count` similar messages that history
     * has dropped. */
    CaptureLikeness likeness;
    Bytes blocks; /* The encoded id, text, objects and labels. */
} LoggedMessage;

/* Reads a message, which then points into the record's content. Returns false for a record of
 * another kind. */
bool message_parse(LoggedMessage *message, CaptureRecordKind kind, Bytes content);

typedef struct MessageLog {
    LIST_OF(LoggedMessage) list; /* These are in the order that they first came. */
    Interner contents;
} MessageLog;

typedef enum Folding {
    FOLD_EQUAL, /* Fold messages that differ only in their time. */
    /* Fold messages with one id and text, whatever their objects and labels. */
    FOLD_EQUAL_TEXT,
} Folding;

/* Counts are true also where history has dropped messages. */
void message_log_make(MessageLog *log, const Recording *recording, CaptureSeverity least,
                      Folding folding);
/* Adds a copy of one message to a log, which starts zeroed. */
void message_log_add(MessageLog *log, const Process *process, LoggedMessage message,
                     Folding folding);
/* Folds a log of FOLD_EQUAL further, into what FOLD_EQUAL_TEXT would have made. */
void message_log_fold_texts(MessageLog *log);
/* The messages of a log that have one severity and one id. One with no id is a group by itself. */
typedef struct MessagesOfId {
    LIST_OF(const LoggedMessage *) messages; /* They are in the log's order. */
    uint64_t count;                          /* This includes their repeats. */
} MessagesOfId;

typedef LIST_OF(MessagesOfId) MessagesById;

/* The groups point into the log. */
void message_log_group(const MessageLog *log, MessagesById *groups);
void messages_by_id_free(MessagesById *groups);

void message_log_free(MessageLog *log);

/* How many messages of the severity there were, counting those that history has dropped. */
uint64_t messages_ever(const Recording *recording, CaptureSeverity severity);

typedef struct MessageObject {
    CaptureMention facts;
    const Object *object; /* NULL if the object is unknown, or was not loaded. */
    const char *type;     /* NULL if the capture has no name for the type. */
    Bytes name;           /* The name at the time of the message, or empty. */
} MessageObject;

/* Takes the next object off `blocks`, which starts as the message's. */
bool message_next_object(const LoggedMessage *message, Bytes *blocks, MessageObject *mention);

#endif
