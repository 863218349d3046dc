/* Where a module that a program had loaded may be now. */
#ifndef GPUNAMES_SYMBOLS_MODULE_PLACES_H
#define GPUNAMES_SYMBOLS_MODULE_PLACES_H

#include "base/bytes.h"
#include "base/containers.h"
#include "symbols/pe.h"

typedef struct WantedModule {
    const char *path;           /* as the program loaded it */
    const char *capture_folder; /* ends in a separator */
    bool is_windows;
    Bytes build_id;   /* may be empty */
    bool has_changed; /* without a build id: the file at `path` is newer than the process */
    PdbLink pdb;      /* as the capture has it; an older capture has none */
} WantedModule;

#define MODULE_MISSING "it is not there; put a copy beside the capture"
#define MODULE_REBUILT "it has been rebuilt since the capture"
#define MODULE_UNREADABLE "it cannot be read"

typedef LIST_OF(const char *) PathList;

/* What precedes the file's name, with its separator; "./" if nothing does. */
const char *path_folder(Arena *arena, const char *path);

/* Appends the files that may be the module or hold its symbols: the one at its path, then those
 * beside the capture and in the working folder whose names start as its own does. Only a build id
 * can tell which are. */
void module_list_copies(const WantedModule *module, Arena *arena, PathList *paths);

/* Why none of the copies would do. */
const char *module_explain_absence(const WantedModule *module);

#endif
