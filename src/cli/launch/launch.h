/* What is really started for a program: a Windows one goes through the starter that loads the
 * Direct3D hooks, and on Linux through Wine. */
#ifndef GPUNAMES_CLI_LAUNCH_LAUNCH_H
#define GPUNAMES_CLI_LAUNCH_LAUNCH_H

#include "base/containers.h"

typedef struct Launch {
    LIST_OF(char *) words; /* a NULL follows the last */
    int windows_bits;      /* 32 or 64; 0 for a program that is not Windows' */
    Arena arena;
} Launch;

/* Says why it cannot be run, and returns false. Free it either way. */
bool launch_plan(Launch *launch, char *const *program);
void launch_free(Launch *launch);

/* Appends the starter's path, and returns whether it is there. */
bool launch_find_starter(int bits, Text *path);
/* Appends the path of the Wine to use; false if there is none. */
bool launch_find_wine(Text *path);

#endif
