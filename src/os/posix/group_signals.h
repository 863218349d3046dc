/* Tells whether a signal was sent to this process alone or to its whole process group, which
 * siginfo_t does not say. The module owns an idle child process in the group, the watcher, which
 * keeps the signals that it gets pending until it is asked about them. Only one thread may call
 * these. */
#ifndef GPUNAMES_OS_POSIX_GROUP_SIGNALS_H
#define GPUNAMES_OS_POSIX_GROUP_SIGNALS_H

#include <signal.h>
#include <stdbool.h>

/* Starts the watcher, which ends when this process does. The signals of interest must be
 * blocked. */
void group_signals_start(void);
/* Whether the signal went to the whole group. Call it once for each signal that is taken. It may
 * consume more signals of that number, as if they had merged. */
bool group_signals_include(const siginfo_t *taken);
/* Ends the watcher and reaps it. */
void group_signals_stop(void);
/* A caller that reaps every child passes on each process id, in case it is the watcher's. */
void group_signals_note_reaped(pid_t ended);

#endif
