/* Finding bits in a word. Any thread may call this. */
#ifndef GPUNAMES_BASE_BITS_H
#define GPUNAMES_BASE_BITS_H

#include <stdint.h>

/* `bits` is not 0. */
static inline unsigned lowest_bit(uint32_t bits) {
#ifdef __GNUC__
    return (unsigned)__builtin_ctz(bits);
#else
    unsigned index = 0;
    while (!(bits >> index & 1))
        index++;
    return index;
#endif
}

#endif
