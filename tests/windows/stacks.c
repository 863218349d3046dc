/* Buffers on stacks of many shapes. For each, a line has the offsets of the frames that the
 * system's unwinder finds. */
#include "d3d.h"

#include <malloc.h>

#define KEEP(pointer) __asm__ volatile("" : : "r"(pointer) : "memory")
#define FRAME static __attribute__((noinline)) void

static unsigned random_below(unsigned limit) {
    static unsigned state;
    state = state * 1664525 + 1013904223;
    return (state >> 16) % limit;
}

FRAME make_buffer_here(void) {
    void *frames[32];
    USHORT count = RtlCaptureStackBackTrace(0, 32, frames, NULL);
    for (USHORT i = 0; i < count; i++) {
        void *base;
        RtlPcToFileHeader(frames[i], &base);
        printf("0x%x ", (unsigned)((char *)frames[i] - (char *)base));
    }
    release(api->make_buffer(16));
    puts("");
}

FRAME descend(unsigned depth);

FRAME large_frame(unsigned depth) {
    char room[5000];
    descend(depth);
    KEEP(room);
}

FRAME growing_frame(unsigned depth) {
    char *room = _alloca(16 + 16 * random_below(4));
    descend(depth);
    KEEP(room);
}

FRAME aligned_frame(unsigned depth) {
    _Alignas(128) char room[128];
    descend(depth);
    KEEP(room);
}

FRAME descend(unsigned depth) {
    static void (*const frames[])(unsigned) = {descend, large_frame, growing_frame, aligned_frame};
    if (depth == 0)
        make_buffer_here();
    else
        frames[random_below(sizeof frames / sizeof *frames)](depth - 1);
    KEEP(frames);
}

static void WINAPI fiber(void *back) {
    for (int i = 0; i < 20; i++)
        descend(random_below(3));
    SwitchToFiber(back);
}

SCENARIO(stacks) {
    for (int i = 0; i < 200; i++)
        descend(random_below(i % 10 ? 4 : 30));
    SwitchToFiber(CreateFiber(0, fiber, ConvertThreadToFiber(NULL)));
    ConvertFiberToThread();
    descend(1);
}
