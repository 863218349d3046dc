/* A way for any process of a run to tell its launcher something without writing a file. On Linux
 * it is an abstract socket, which works across users and on a full disk. Windows has none. */
#ifndef GPUNAMES_OS_MAILBOX_H
#define GPUNAMES_OS_MAILBOX_H

#include "os/text.h"

enum {
    OS_MAILBOX_ADDRESS_LENGTH = 32,
    OS_MAILBOX_LONGEST_TEXT = 255
};

/* One thread's at a time. */
typedef struct OsMailbox {
    int descriptor; /* -1 where there is none */
    /* Its first half names the socket. Only those who are told the second half are heard. */
    char address[OS_MAILBOX_ADDRESS_LENGTH + 1];
} OsMailbox;

/* Where it fails, the address is empty and nothing ever arrives. */
void os_mailbox_open(OsMailbox *mailbox);
/* Replaces `text` with the next one that has arrived. It never waits. */
bool os_mailbox_take(OsMailbox *mailbox, Text *text);
void os_mailbox_close(OsMailbox *mailbox);

/* Never waits and raises no signal. Any thread may call it. */
void os_mailbox_send(const char *address, const char *text);

#endif
