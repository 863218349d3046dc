/* Serves the page and a capture's data: on loopback, read-only, to those who have the URL.
 * Only with GPUNAMES_HAVE_SERVER. */
#ifndef GPUNAMES_CLI_PAGE_SERVER_H
#define GPUNAMES_CLI_PAGE_SERVER_H

#include <stdbool.h>
#include <stdint.h>

/* Opens the library. It must have returned true before server_run(). */
bool server_is_available(void);

/* Port 0 is any free one. Once it listens it calls `announce`, and it returns when the user
 * interrupts it. Says what is wrong and returns false. */
bool server_run(const char *capture, uint16_t port,
                void (*announce)(const char *url, const void *context), const void *context);

#endif
