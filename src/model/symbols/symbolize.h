/* Stores the resolved frames in a capture, which then needs its binaries no more. */
#ifndef GPUNAMES_MODEL_SYMBOLS_SYMBOLIZE_H
#define GPUNAMES_MODEL_SYMBOLS_SYMBOLIZE_H

#include "model/recording.h"

/* A module's distinct addresses in all processes, by how much the capture now knows of them. */
typedef struct ModuleTally {
    const char *path;
    const char *problem; /* why not more is known, or NULL */
    uint64_t counts[FRAME_DETAIL_WHOLE + 1];
    IdMap seen;
} ModuleTally;

typedef struct Symbolizing {
    uint64_t stored_count; /* frames that were added, or now have more detail */
    LIST_OF(ModuleTally) modules;
    Interner module_keys;
    StringList running; /* files that were left alone, since their processes still write them */
    StringList unread, unwritten; /* one line for each file, with the reason */
    Arena arena;
} Symbolizing;

/* `path` is a folder or one file. Free the result. */
void symbolize(Symbolizing *result, const char *path);
void symbolizing_free(Symbolizing *result);

#endif
