/* Blocks the calling thread's asynchronous signals for a short while. Many programs call exit() in
 * a signal handler, and that deadlocks if the handler has interrupted malloc(). Any thread may call
 * these, and it keeps the saved mask itself. */
#ifndef GPUNAMES_OS_DEFERRED_SIGNALS_H
#define GPUNAMES_OS_DEFERRED_SIGNALS_H

#ifdef _WIN32

/* Windows runs handlers on a thread of their own. */
typedef int OsSignalMask;

static inline void os_defer_signals(OsSignalMask *before) {
    *before = 0;
}

static inline void os_resume_signals(const OsSignalMask *before) {
    (void)before;
}

#else

#include <signal.h>
#include <stddef.h>

typedef sigset_t OsSignalMask;

/* Signals for faults are not blocked, since a layer below may handle them to watch mapped
 * memory. */
static inline void os_defer_signals(OsSignalMask *before) {
    static const int faults[] = {SIGSEGV, SIGBUS, SIGFPE, SIGILL, SIGTRAP, SIGSYS, SIGABRT};
    sigset_t deferred;
    sigfillset(&deferred);
    for (size_t i = 0; i < sizeof faults / sizeof *faults; i++)
        sigdelset(&deferred, faults[i]);
    pthread_sigmask(SIG_BLOCK, &deferred, before);
}

static inline void os_resume_signals(const OsSignalMask *before) {
    pthread_sigmask(SIG_SETMASK, before, NULL);
}

#endif

#endif
