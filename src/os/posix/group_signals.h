/* Tells a signal to our whole process group from one to us alone, which siginfo_t does not.
 * An idle process in the group keeps those that it gets pending, until we ask. For one thread. */
#ifndef GPUNAMES_OS_POSIX_GROUP_SIGNALS_H
#define GPUNAMES_OS_POSIX_GROUP_SIGNALS_H

#include <signal.h>
#include <stdbool.h>

/* The signals of interest must be blocked. The process is our child, and ends when we do. */
void group_signals_start(void);
/* Call it once for each signal taken. It may take more of that number, as if they had merged. */
bool group_signals_include(const siginfo_t *taken);
/* Ends the process and reaps it. */
void group_signals_stop(void);
/* For a caller that reaps every child. */
void group_signals_note_reaped(pid_t ended);

#endif
