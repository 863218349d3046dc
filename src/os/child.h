/* Running one program and following it and its descendants. */
#ifndef GPUNAMES_OS_CHILD_H
#define GPUNAMES_OS_CHILD_H

#include <stdbool.h>
#include <stdint.h>

typedef struct OsChild {
    uint32_t pid;
    intptr_t handle;
    bool has_ended;
    bool has_descendants; /* some that it started were still there at the last wait */
    bool was_interrupted; /* the user has asked us to stop */
    uint32_t status;
    int signal; /* that ended it, or 0 */
} OsChild;

typedef enum OsStart {
    OS_STARTED,
    OS_START_NOT_FOUND,
    OS_START_FAILED, /* os_error_text() says why */
} OsStart;

/* Searches PATH. Until os_child_finish(), signals that would end us go to the child instead, unless
 * it has them already as a member of our process group. */
OsStart os_child_start(OsChild *child, char *const *arguments);
/* Returns when something has happened, or after the time given. */
void os_child_wait(OsChild *child, uint32_t milliseconds);
void os_child_finish(OsChild *child);

/* "Segmentation fault". */
const char *os_signal_text(int signal);

#endif
