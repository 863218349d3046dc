#include "os/clock.h"
#include "os/win32/win32.h"

#include <stdio.h>

uint64_t os_monotonic_ns(void) {
    LARGE_INTEGER count;
    LARGE_INTEGER frequency;
    QueryPerformanceCounter(&count);
    QueryPerformanceFrequency(&frequency);
    uint64_t ticks = (uint64_t)count.QuadPart;
    uint64_t rate = (uint64_t)frequency.QuadPart;
    return ticks / rate * 1000000000U + ticks % rate * 1000000000U / rate;
}

uint64_t os_unix_ns(void) {
    const uint64_t unix_epoch = 116444736000000000U;
    FILETIME now;
    GetSystemTimePreciseAsFileTime(&now);
    return (((uint64_t)now.dwHighDateTime << 32 | now.dwLowDateTime) - unix_epoch) * 100;
}

void os_time_stamp(char stamp[16]) {
    SYSTEMTIME now;
    GetLocalTime(&now);
    snprintf(stamp, 16, "%04u%02u%02u-%02u%02u%02u", now.wYear % 10000U, now.wMonth % 100U,
             now.wDay % 100U, now.wHour % 100U, now.wMinute % 100U, now.wSecond % 100U);
}

void os_sleep_us(uint32_t microseconds) {
    Sleep((microseconds + 999) / 1000);
}
