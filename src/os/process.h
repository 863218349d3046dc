/* The calling process. */
#ifndef GPUNAMES_OS_PROCESS_H
#define GPUNAMES_OS_PROCESS_H

#include "os/text.h"

uint32_t os_process_id(void);
/* Process ids are unique only within one namespace. 0 if it is not known. */
uint32_t os_process_namespace(void);

/* Appends the arguments with spaces between them, and the base name of the first. */
void os_process_describe(Text *program, Text *command_line);

/* Appends the variable's value as UTF-8; false if it is unset or empty, or if the process runs
 * with more privilege than its user. */
bool os_environment(const char *name, Text *value);

/* Writes to standard error in one piece, without stdio's locks and without raising SIGPIPE. */
void os_write_error(const char *bytes, size_t size);

/* Copies from an address that may be junk; false if it cannot be read. Slow. */
bool os_memory_read(const void *address, void *out, size_t size);

/* Has `forked` called in the child of each fork(), where there is such a thing. */
void os_on_fork_child(void (*forked)(void));

#endif
