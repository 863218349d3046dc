/* Numbers that look random, and are the same in each run. */
#ifndef GPUNAMES_TESTS_RANDOM_H
#define GPUNAMES_TESTS_RANDOM_H

#include <stdint.h>

static uint64_t random_state;

static inline uint32_t below(uint32_t limit) {
    random_state = random_state * 6364136223846793005U + 1442695040888963407U;
    return (uint32_t)(random_state >> 33) % limit;
}

#endif
