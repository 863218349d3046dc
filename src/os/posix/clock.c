#include "os/clock.h"

#include <errno.h>
#include <time.h>

static uint64_t read_ns(clockid_t clock) {
    struct timespec now = {0};
    clock_gettime(clock, &now);
    return (uint64_t)now.tv_sec * 1000000000U + (uint64_t)now.tv_nsec;
}

uint64_t os_monotonic_ns(void) {
    return read_ns(CLOCK_MONOTONIC);
}

uint64_t os_unix_ns(void) {
    return read_ns(CLOCK_REALTIME);
}

void os_time_stamp(char stamp[16]) {
    time_t now = time(NULL);
    struct tm local = {0};
    localtime_r(&now, &local);
    if (strftime(stamp, 16, "%Y%m%d-%H%M%S", &local) == 0)
        stamp[0] = '\0';
}

void os_sleep_us(uint32_t microseconds) {
    struct timespec left = {microseconds / 1000000, (long)(microseconds % 1000000) * 1000};
    while (clock_nanosleep(CLOCK_MONOTONIC, 0, &left, &left) == EINTR)
        continue;
}
