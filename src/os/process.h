/* Facts about the calling process, and its standard error. Results are appended to a Text that the
 * caller owns. Any thread may call these. */
#ifndef GPUNAMES_OS_PROCESS_H
#define GPUNAMES_OS_PROCESS_H

#include "os/text.h"

uint32_t os_process_id(void);
/* Identifies the process id namespace, within which alone ids are unique. Returns 0 if it is not
 * known. */
uint32_t os_process_namespace(void);

/* Appends the base name of the first argument to `program`, and all the arguments, with spaces
 * between them, to `command_line`. */
void os_process_describe(Text *program, Text *command_line);

/* Appends the variable's value as UTF-8; false if it is unset or empty, or if the process runs
 * with more privilege than its user. */
bool os_environment(const char *name, Text *value);

/* Writes to standard error in one piece, without stdio's locks and without raising SIGPIPE. */
void os_write_error(const char *bytes, size_t size);

/* Copies from an address that may be invalid, and returns false if it cannot be read. It is
 * slow. */
bool os_memory_read(const void *address, void *out, size_t size);

/* Has `forked` called in the child of each fork(). On Windows it does nothing. */
void os_on_fork_child(void (*forked)(void));

#endif
