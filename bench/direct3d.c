/* A scenario of the tests' d3d.exe. It prints the nanoseconds of a rename, and of creating, naming
 * and releasing a buffer. */
#include "../tests/windows/d3d.h"

enum {
    LIVE_OBJECTS = 2000,
    NAME_COUNT = 1021,
    RENAMES = 400000,
    CHURNS = 20000
};

static double now_ns(void) {
    LARGE_INTEGER count;
    LARGE_INTEGER rate;
    QueryPerformanceCounter(&count);
    QueryPerformanceFrequency(&rate);
    return (double)count.QuadPart * 1e9 / (double)rate.QuadPart;
}

SCENARIO(benchmark) {
    static char names[NAME_COUNT][32];
    static void *live[LIVE_OBJECTS];
    for (int i = 0; i < NAME_COUNT; i++)
        snprintf(names[i], sizeof names[i], "level/props/crate_%04d/vertices", i);
    for (int i = 0; i < LIVE_OBJECTS; i++)
        live[i] = api->make_buffer(256);
    double start = now_ns();
    for (int i = 0; i < RENAMES; i++)
        named(live[i % LIVE_OBJECTS], names[i % NAME_COUNT]);
    double middle = now_ns();
    for (int i = 0; i < CHURNS; i++)
        release(named(api->make_buffer(256), names[i % NAME_COUNT]));
    printf("%f %f\n", (middle - start) / RENAMES, (now_ns() - middle) / CHURNS);
    for (int i = 0; i < LIVE_OBJECTS; i++)
        release(live[i]);
}
