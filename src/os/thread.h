/* Threads, thread-local storage, and the one kind of lock that is used inside other programs. Any
 * thread may call these. Whoever starts a worker owns it. */
#ifndef GPUNAMES_OS_THREAD_H
#define GPUNAMES_OS_THREAD_H

#include "os/atomic.h"

#include <stddef.h>

#ifndef _WIN32
#include <pthread.h>
#endif

/* A lock for short sections. A zeroed one is unlocked. A waiting thread spins and then sleeps. It
 * is not recursive. */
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

/* An exit handler calls this first. exit() may come from a signal handler that interrupted the
 * holder of a lock. So from now on the calling thread waits at most a second for a lock, and then
 * goes on as if it held it. */
void os_note_exit(void);

/* Windows ends a process's other threads before its exit handlers run, locks held or not. */
bool os_other_threads_are_gone(void);

/* Returns the calling thread's id, as debuggers show it. */
uint32_t os_thread_id(void);
/* Fills the buffer, of at least 16 bytes, with the calling thread's name and then NULs. */
void os_thread_name(char *name, size_t size);

/* Keys are used instead of _Thread_local, which in a library that was opened at run time aborts
 * when memory runs out. */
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

/* A worker is a thread that gpunames starts. It takes none of the program's signals, and calls one
 * function, `step`, again and again. */
typedef struct OsWorker OsWorker;

/* `step` returns how many microseconds to sleep before it is called again, or
 * OS_WORKER_UNTIL_WOKEN. os_worker_start() returns NULL if the thread cannot be started. */
#define OS_WORKER_UNTIL_WOKEN UINT32_MAX
OsWorker *os_worker_start(const char *name, uint32_t (*step)(void *context), void *context);
void os_worker_wake(OsWorker *worker);
/* Waits for a step under way, and frees the worker. */
void os_worker_stop(OsWorker *worker);

#endif
