#include "os/mailbox.h"

#include <stdio.h>
#include <sys/socket.h>
#include <sys/un.h>
#include <unistd.h>

static socklen_t name_socket(struct sockaddr_un *name, const char *address) {
    *name = (struct sockaddr_un){.sun_family = AF_UNIX};
    int length = snprintf(name->sun_path + 1, sizeof name->sun_path - 1, "gpunames-%.*s",
                          OS_MAILBOX_ADDRESS_LENGTH / 2, address);
    return (socklen_t)(offsetof(struct sockaddr_un, sun_path) + 1 + (size_t)length);
}

static int open_socket(void) {
    return socket(AF_UNIX, SOCK_DGRAM | SOCK_CLOEXEC | SOCK_NONBLOCK, 0);
}

void os_mailbox_open(OsMailbox *mailbox) {
    *mailbox = (OsMailbox){.descriptor = -1};
    unsigned char random[OS_MAILBOX_ADDRESS_LENGTH / 2];
    if (getentropy(random, sizeof random) != 0)
        return;
    for (size_t i = 0; i < sizeof random; i++)
        snprintf(mailbox->address + 2 * i, 3, "%02x", random[i]);
    struct sockaddr_un name;
    socklen_t size = name_socket(&name, mailbox->address);
    mailbox->descriptor = open_socket();
    if (mailbox->descriptor < 0 || bind(mailbox->descriptor, (struct sockaddr *)&name, size) != 0)
        os_mailbox_close(mailbox);
}

bool os_mailbox_take(OsMailbox *mailbox, Text *text) {
    char packet[OS_MAILBOX_ADDRESS_LENGTH + OS_MAILBOX_LONGEST_TEXT];
    for (ssize_t size; mailbox->descriptor >= 0 &&
                       (size = recv(mailbox->descriptor, packet, sizeof packet, 0)) >= 0;) {
        if (size <= OS_MAILBOX_ADDRESS_LENGTH ||
            memcmp(packet, mailbox->address, OS_MAILBOX_ADDRESS_LENGTH) != 0)
            continue;
        text_clear(text);
        text_append(text, packet + OS_MAILBOX_ADDRESS_LENGTH,
                    (size_t)size - OS_MAILBOX_ADDRESS_LENGTH);
        return true;
    }
    return false;
}

void os_mailbox_close(OsMailbox *mailbox) {
    if (mailbox->descriptor >= 0)
        close(mailbox->descriptor);
    *mailbox = (OsMailbox){.descriptor = -1};
}

void os_mailbox_send(const char *address, const char *text) {
    int descriptor = strlen(address) == OS_MAILBOX_ADDRESS_LENGTH ? open_socket() : -1;
    if (descriptor < 0)
        return;
    char packet[OS_MAILBOX_ADDRESS_LENGTH + OS_MAILBOX_LONGEST_TEXT + 1];
    snprintf(packet, sizeof packet, "%.*s%.*s", OS_MAILBOX_ADDRESS_LENGTH, address,
             OS_MAILBOX_LONGEST_TEXT, text);
    struct sockaddr_un name;
    socklen_t size = name_socket(&name, address);
    sendto(descriptor, packet, strlen(packet), MSG_NOSIGNAL, (struct sockaddr *)&name, size);
    close(descriptor);
}
