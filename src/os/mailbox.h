/* Lets any process of a run send a short text to `gpunames run` without writing a file. On Linux
 * the mailbox is an abstract socket, which works across users and on a full disk. Windows has none.
 * Whoever opens a mailbox closes it. */
#ifndef GPUNAMES_OS_MAILBOX_H
#define GPUNAMES_OS_MAILBOX_H

#include "os/text.h"

enum {
    OS_MAILBOX_ADDRESS_LENGTH = 32,
    OS_MAILBOX_LONGEST_TEXT = 255
};

/* One thread may use a mailbox at a time. */
typedef struct OsMailbox {
    int descriptor; /* This is -1 if there is no socket. */
    /* The first half of the address names the socket. The second half is a secret that each message
     * must carry, so that other processes cannot send. */
    char address[OS_MAILBOX_ADDRESS_LENGTH + 1];
} OsMailbox;

/* If opening fails, the address is empty and nothing ever arrives. */
void os_mailbox_open(OsMailbox *mailbox);
/* Replaces `text` with the next message, or returns false if none has arrived. It never waits. */
bool os_mailbox_take(OsMailbox *mailbox, Text *text);
void os_mailbox_close(OsMailbox *mailbox);

/* Sending never waits and raises no signal. Any thread may call it. */
void os_mailbox_send(const char *address, const char *text);

#endif
