/* Clocks and sleeping. Any thread may call these, apart from os_ticks_choose(). */
#ifndef GPUNAMES_OS_CLOCK_H
#define GPUNAMES_OS_CLOCK_H

#include <stdbool.h>
#include <stdint.h>

#if defined(_MSC_VER) && (defined(_M_X64) || defined(_M_IX86))
#include <intrin.h>
#define OS_READ_TSC() __rdtsc()
#elif defined(__x86_64__) || defined(__i386__)
#define OS_READ_TSC() __builtin_ia32_rdtsc()
#endif

uint64_t os_monotonic_ns(void);
uint64_t os_unix_ns(void);
/* Writes the local time, as in "20261220-101502". */
void os_time_stamp(char stamp[16]);
void os_sleep_us(uint32_t microseconds);

/* Picks the source of os_ticks(). Call it before other threads read the clock. */
void os_ticks_choose(void);
extern bool os_ticks_are_tsc;

/* Reads the cheapest clock that is steady and the same on all cores. A capture's times are in these
 * ticks. Their rate is not known here: the reader works it out. */
static inline uint64_t os_ticks(void) {
#ifdef OS_READ_TSC
    if (os_ticks_are_tsc)
        return OS_READ_TSC();
#endif
    return os_monotonic_ns();
}

#endif
