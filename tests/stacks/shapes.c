/* Stacks that are in order, and that a remembered path could be mistaken for. */
#include "stacks.h"

#include <alloca.h>
#include <pthread.h>
#include <stdbool.h>
#include <stdint.h>
#include <stdlib.h>

#define KEEP(pointer) __asm__ volatile("" : : "r"(pointer) : "memory")

static uint32_t random_state;

static uint32_t random_below(uint32_t limit) {
    random_state = random_state * 1664525 + 1013904223;
    return (random_state >> 16) % limit;
}

static void descend(int depth);

static void small_frame(int depth) {
    descend(depth);
}

static void large_frame(int depth) {
    char room[5000];
    KEEP(room);
    descend(depth);
}

static void growing_frame(int depth) {
    KEEP(alloca(16 + 16 * random_below(4)));
    descend(depth);
}

static void aligned_frame(int depth) {
    _Alignas(128) char room[128];
    KEEP(room);
    descend(depth);
}

/* GCC saves the way back in such a frame, and describes it by an expression. */
static void aligned_growing_frame(int depth) {
    _Alignas(64) char room[64];
    KEEP(room);
    KEEP(alloca(16 + 16 * random_below(4)));
    descend(depth);
}

static int compare_by_descending(const void *depth, const void *unused) {
    descend(*(const int *)depth);
    return 0;
}

static void frame_of_the_c_library(int depth) {
    void *(*volatile search)(const void *, const void *, size_t, size_t,
                             int (*)(const void *, const void *)) = bsearch;
    KEEP(search(&depth, &depth, 1, sizeof depth, compare_by_descending));
}

static void descend(int depth) {
    static void (*const frames[])(int) = {small_frame,           large_frame,
                                          growing_frame,         aligned_frame,
                                          aligned_growing_frame, frame_of_the_c_library};
    if (depth == 0)
        make_buffer();
    else
        frames[random_below(sizeof frames / sizeof *frames)](depth - 1);
}

/* Mostly short ones, which come again and again. */
void random_paths(char **arguments) {
    for (int i = 0; i < 600; i++)
        descend((int)random_below(i % 10 ? 4 : 40));
}

/* More callers than are remembered for one site and stack pointer. */
void twins(char **arguments) {
#define FOUR_CALLS small_frame(0), small_frame(0), small_frame(0), small_frame(0)
    for (volatile int round = 0; round < 3; round++)
        FOUR_CALLS;
    for (volatile int round = 0; round < 3; round++)
        FOUR_CALLS, FOUR_CALLS, FOUR_CALLS;
}

static void make_buffer_at(const char *place) {
    KEEP(alloca((size_t)((const char *)__builtin_frame_address(0) - place)));
    make_buffer();
}

static void recurse_to(const char *place, int depth) {
    if (depth)
        recurse_to(place, depth - 1);
    else
        make_buffer_at(place);
}

/* Each call has the same stack pointer. The shallow ones leave the return addresses of the deep
 * one where they were, in room that is never written. */
void stale_words(char **arguments) {
    const char *place = (const char *)__builtin_frame_address(0) - 32768;
    for (volatile int round = 0; round < 6; round++)
        recurse_to(place, round % 3 ? round % 3 : 200);
}

static void *descend_in_thread(void *unused) {
    for (int i = 0; i < 4; i++)
        small_frame(0);
    return NULL;
}

/* Each takes over what the last one remembered, on a stack of another size. */
void threads(char **arguments) {
    for (size_t size = 1 << 20; size >= 1 << 17; size /= 2) {
        pthread_attr_t attributes;
        pthread_t thread;
        if (pthread_attr_init(&attributes) || pthread_attr_setstacksize(&attributes, size) ||
            pthread_create(&thread, &attributes, descend_in_thread, NULL) ||
            pthread_join(thread, NULL))
            exit(1);
    }
}

static volatile bool has_two_ways;

static void branch(int depth) {
    if (depth == 0) {
        make_buffer_unchecked();
        return;
    }
    branch(depth - 1);
    if (has_two_ways)
        branch(depth - 1);
}

/* With an argument, there is only one. */
void many_stacks(char **arguments) {
    has_two_ways = !arguments[0];
    branch(12);
}
