#include "os/clock.h"
#include "os/thread.h"

enum {
    SPINS_BEFORE_SLEEP = 2000
};

void os_lock_contended(OsLock *lock) {
    for (unsigned spins = 0; atomic_get32(&lock->held) || !os_try_lock(lock); spins++) {
        if (spins >= SPINS_BEFORE_SLEEP && os_other_threads_are_gone())
            return;
        /* Sleep rather than yield: a real-time thread would never let the holder run. */
        if (spins >= SPINS_BEFORE_SLEEP)
            os_sleep_us(20);
#if defined(__x86_64__) || defined(__i386__)
        __builtin_ia32_pause();
#endif
    }
}
