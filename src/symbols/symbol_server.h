/* Debug files from debuginfod servers, through libdebuginfod. No server is asked, and the library
 * is not loaded, unless the user says so. For one thread. */
#ifndef GPUNAMES_SYMBOLS_SYMBOL_SERVER_H
#define GPUNAMES_SYMBOLS_SYMBOL_SERVER_H

#include "base/bytes.h"
#include "base/containers.h"

/* Why no server can be asked, or NULL. */
const char *symbol_server_check(void);

/* Servers are asked while there is a listener, which is told of each request and each failure. */
typedef void ServerListener(const char *line);
void symbol_server_use(ServerListener *listener);

/* The path of the debug file in the user's cache, or NULL. `name` is for the listener. */
const char *symbol_server_fetch(Bytes build_id, const char *name, Arena *arena);

#endif
