/* Serves the page and a capture's data: on loopback, read-only, and only to those who have the URL.
 * Requests are answered on one thread of the library's. This
 * exists only in a build with GPUNAMES_HAVE_SERVER. */
#ifndef GPUNAMES_CLI_PAGE_SERVER_H
#define GPUNAMES_CLI_PAGE_SERVER_H

#include "cli/page/answers.h"

/* Opens libmicrohttpd. It must have returned true before server_run() is called. */
bool server_is_available(void);

/* Port 0 is any free one. Once it listens it calls `announce`, and it returns when the user
 * interrupts it. Says what is wrong and returns false. */
bool server_run(Answers *answers, uint16_t port,
                void (*announce)(const char *url, const void *context), const void *context);

#endif
