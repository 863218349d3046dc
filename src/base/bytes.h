/* A view of bytes that someone else owns. It is valid for as long as those bytes are. The functions
 * have no state, so any thread may call them. */
#ifndef GPUNAMES_BASE_BYTES_H
#define GPUNAMES_BASE_BYTES_H

#include <stdbool.h>
#include <string.h>

/* A run of bytes that is read from the front, with no alignment assumed. */
typedef struct Bytes {
    const char *data;
    size_t size;
} Bytes;

/* Copies `size` bytes off the front; false if there are fewer. */
static inline bool bytes_take(Bytes *bytes, void *out, size_t size) {
    if (bytes->size < size)
        return false;
    memcpy(out, bytes->data, size);
    bytes->data += size;
    bytes->size -= size;
    return true;
}

/* NULL gives a view whose `data` is NULL. */
static inline Bytes bytes_of(const char *string) {
    return (Bytes){.data = string, .size = string ? strlen(string) : 0};
}

#endif
