#include "os/clock.h"

#if defined(OS_READ_TSC) && !defined(_MSC_VER)
#include <cpuid.h>
#endif

bool os_ticks_are_tsc;

#ifdef OS_READ_TSC
static bool tsc_is_invariant(void) {
    const unsigned power_management_leaf = 0x80000007;
    unsigned registers[4] = {0};
#ifdef _MSC_VER
    __cpuid((int *)registers, (int)power_management_leaf);
#else
    __get_cpuid(power_management_leaf, &registers[0], &registers[1], &registers[2], &registers[3]);
#endif
    return (registers[3] & 1U << 8) != 0;
}
#endif

void os_ticks_choose(void) {
#ifdef OS_READ_TSC
    os_ticks_are_tsc = tsc_is_invariant();
#endif
}
