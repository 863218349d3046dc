/* Threads, their storage, and the one kind of lock that code inside other programs uses. */
#ifndef GPUNAMES_OS_THREAD_H
#define GPUNAMES_OS_THREAD_H

#include "os/atomic.h"

#ifndef _WIN32
#include <pthread.h>
#endif

/* Zero is unlocked. For short sections: it spins, then sleeps, and is not recursive. */
typedef struct OsLock {
    uint32_t held;
} OsLock;

void os_lock_contended(OsLock *lock);

static inline bool os_try_lock(OsLock *lock) {
    return atomic_swap32(&lock->held, 1) == 0;
}

static inline void os_lock(OsLock *lock) {
    if (!os_try_lock(lock))
        os_lock_contended(lock);
}

static inline void os_unlock(OsLock *lock) {
    atomic_set32(&lock->held, 0);
}

/* For exit handlers. exit() may come from a signal handler that interrupted a lock's holder, so
 * from now on the calling thread waits a second at most for a lock, and then goes on as its holder.
 */
void os_note_exit(void);

/* Windows ends a process's other threads before its exit handlers run, locks held or not. */
bool os_other_threads_are_gone(void);

/* The id that debuggers show. */
uint32_t os_thread_id(void);

/* Not _Thread_local: in a library opened at run time, that aborts when memory runs out. */
typedef uint32_t OsThreadKey;
bool os_thread_key_create(OsThreadKey *key, void (*thread_ended)(void *value));
bool os_thread_key_set(OsThreadKey key, void *value);
#ifdef _WIN32
void *os_thread_key_get(OsThreadKey key);
#else
static inline void *os_thread_key_get(OsThreadKey key) {
    return pthread_getspecific((pthread_key_t)key);
}
#endif

/* A thread of ours, which takes none of the program's signals and sleeps until it is woken. */
typedef struct OsWorker OsWorker;

/* `step` returns the microseconds to sleep before it is called again, or OS_WORKER_UNTIL_WOKEN.
 * NULL if the thread cannot be had. */
#define OS_WORKER_UNTIL_WOKEN UINT32_MAX
OsWorker *os_worker_start(const char *name, uint32_t (*step)(void *context), void *context);
void os_worker_wake(OsWorker *worker);
/* Waits for a step under way, and frees the worker. */
void os_worker_stop(OsWorker *worker);

#endif
