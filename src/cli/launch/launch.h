/* Builds the command line that `run` starts. A Windows program goes through the starter, a small
 * program that loads the Direct3D hooks into it, and on Linux through Wine. The caller owns the
 * Launch. */
#ifndef GPUNAMES_CLI_LAUNCH_LAUNCH_H
#define GPUNAMES_CLI_LAUNCH_LAUNCH_H

#include "base/containers.h"

typedef struct Launch {
    LIST_OF(char *) words; /* A NULL follows the last word. */
    int windows_bits;      /* This is 32 or 64 for a Windows program, and else 0. */
    Arena arena;
} Launch;

/* If the program cannot be run, it prints why and returns false. Free the Launch in either case. */
bool launch_plan(Launch *launch, char *const *program);
void launch_free(Launch *launch);

/* Appends the starter's path, and returns whether it is there. */
bool launch_find_starter(int bits, Text *path);
/* Appends the path of the Wine to use; false if there is none. */
bool launch_find_wine(Text *path);

#endif
