/* A Windows process that cannot record has only the mark that it leaves in the capture folder. */
#include "os/mailbox.h"

void os_mailbox_open(OsMailbox *mailbox) {
    *mailbox = (OsMailbox){.descriptor = -1};
}

bool os_mailbox_take(OsMailbox *mailbox, Text *text) {
    (void)mailbox;
    (void)text;
    return false;
}

void os_mailbox_close(OsMailbox *mailbox) {
    (void)mailbox;
}

void os_mailbox_send(const char *address, const char *text) {
    (void)address;
    (void)text;
}
