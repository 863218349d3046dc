/* What Wine lacks of Microsoft's Direct3D: the debug layer, Direct3D 11 on 12, and the newest
 * device. It follows Microsoft's documentation. FAKE in the environment lists its traits. */
#ifndef GPUNAMES_TESTS_FAKE_H
#define GPUNAMES_TESTS_FAKE_H

#include <d3d11.h>

#include <stdbool.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>

typedef void (*Function)(void);

/* Interfaces that mingw-w64 lacks are known by the first word of their id. */
enum {
    ID_INFO_QUEUE_12 = 0x0742a90b,
    ID_INFO_QUEUE_12_1 = 0x2852dd88,
    ID_DEBUG_12 = 0x344488b7,
    ID_DRED_SETTINGS = 0x82bc481c,
    CLASS_DEBUG = 0xf2352aeb,
    CLASS_DRED = 0x4a75bbc4,
    ID_DEVICE_FACTORY = 0x61f307d3,
    ID_DEVICE_13 = 0x14eecffc,
    ID_DEVICE_14 = 0x5f6e592d,
    ID_DEVICE_15 = 0x76cff76f,
    ID_11_ON_12 = 0x85611e73,
    ID_11_ON_12_1 = 0xbdb64df4,
};

static inline bool has_trait(const char *trait) {
    const char *traits = getenv("FAKE");
    return traits && strstr(traits, trait);
}

/* Returns the process's one info queue. It shares its owner's references, and adds one. */
void *queue_of(IUnknown *owner);
void queue_add(D3D11_MESSAGE_SEVERITY severity, int id, const char *text);

#endif
