#include "os/clock.h"
#include "os/thread.h"

enum {
    SPINS_BEFORE_SLEEP = 2000
};

static const uint64_t exit_patience_ns = 1000000000;
static uint32_t exiting_thread;

void os_note_exit(void) {
    atomic_set32(&exiting_thread, os_thread_id());
}

static bool has_waited_enough(uint64_t *since_ns) {
    uint32_t exiting = atomic_get32(&exiting_thread);
    if (!exiting || exiting != os_thread_id())
        return false;
    if (!*since_ns)
        *since_ns = os_monotonic_ns();
    return os_monotonic_ns() - *since_ns > exit_patience_ns;
}

void os_lock_contended(OsLock *lock) {
    uint64_t since_ns = 0;
    for (unsigned spins = 0; atomic_get32(&lock->held) || !os_try_lock(lock); spins++) {
        if (spins >= SPINS_BEFORE_SLEEP &&
            (os_other_threads_are_gone() || has_waited_enough(&since_ns)))
            return;
        /* This sleeps rather than yields, because a real-time thread that yields would never let
         * the holder run. */
        if (spins >= SPINS_BEFORE_SLEEP)
            os_sleep_us(20);
#if defined(__x86_64__) || defined(__i386__)
        __builtin_ia32_pause();
#endif
    }
}
