/* The objects that something is wrong with. Lists are appended to, process by process. */
#ifndef GPUNAMES_ANALYSIS_FINDINGS_H
#define GPUNAMES_ANALYSIS_FINDINGS_H

#include "analysis/recording.h"

typedef enum Finding {
    FINDING_LEAKED = 1 << 0,  /* its device or instance went first */
    FINDING_LIVE = 1 << 1,    /* still there when its process ended */
    FINDING_UNNAMED = 1 << 2, /* a buffer, image or pipeline that the program gave no name */
} Finding;

/* `findings` is any of the bits. What the program never has to destroy itself is left out. */
void findings_collect(const Recording *recording, unsigned findings, EntityList *list);

typedef struct Totals {
    uint64_t objects; /* ever created, dropped ones too */
    uint64_t known;   /* those still in the capture */
    uint64_t named;   /* of those */
    uint64_t frames;
    uint64_t peak_bytes; /* of the process with the highest */
} Totals;

Totals findings_totals(const Recording *recording);

#endif
