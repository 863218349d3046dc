/* Fast hashes for tables in memory. They are not cryptographic. Any thread may call them. */
#ifndef GPUNAMES_BASE_HASH_H
#define GPUNAMES_BASE_HASH_H

#include <stddef.h>
#include <stdint.h>
#include <string.h>

/* Take a table index from the high bits of the result, which are the best mixed. */
static inline uint64_t hash_word(uint64_t word) {
    word *= 0x9e3779b97f4a7c15U;
    return (word ^ word >> 32) * 0xd6e8feb86659fd93U;
}

static inline uint64_t hash_bytes(const void *bytes, size_t size) {
    uint64_t hash = size;
    const char *at = bytes;
    for (uint64_t word; size >= sizeof word; at += sizeof word, size -= sizeof word) {
        memcpy(&word, at, sizeof word);
        hash = hash_word(hash ^ word);
    }
    uint64_t tail = 0;
    if (size)
        memcpy(&tail, at, size);
    return hash_word(hash ^ tail);
}

#endif
