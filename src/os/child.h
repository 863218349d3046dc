/* Starts one program, and waits for it and its descendants. The caller owns the OsChild. This
 * changes how the whole process handles signals, so it is for the CLI's main thread, and for one
 * child at a time. */
#ifndef GPUNAMES_OS_CHILD_H
#define GPUNAMES_OS_CHILD_H

#include <stdbool.h>
#include <stdint.h>

typedef struct OsChild {
    uint32_t pid;
    intptr_t handle;
    bool has_ended;
    /* Processes that the child started were still running at the last wait. */
    bool has_descendants;
    bool was_interrupted; /* The user has asked gpunames to stop. */
    uint32_t status;
    int signal; /* The signal that ended the child, or 0. */
} OsChild;

typedef enum OsStart {
    OS_STARTED,
    OS_START_NOT_FOUND,
    OS_START_FAILED, /* os_error_text() says why */
} OsStart;

/* Looks for the program in PATH, and starts it. Until os_child_finish(), a signal that would end
 * this process is passed to the child instead, unless the child got it too as a member of the
 * process group. */
OsStart os_child_start(OsChild *child, char *const *arguments);
/* Returns when a process has ended or a signal has come, or after the time given. */
void os_child_wait(OsChild *child, uint32_t milliseconds);
void os_child_finish(OsChild *child);

/* Describes a signal, as in "Segmentation fault". */
const char *os_signal_text(int signal);

#endif
