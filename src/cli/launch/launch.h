/* Builds the command line that `run` starts. A Windows program goes through the starter, a small
 * program that loads the Direct3D hooks into it, and on Linux through Wine. The caller owns the
 * Launch. */
#ifndef GPUNAMES_CLI_LAUNCH_LAUNCH_H
#define GPUNAMES_CLI_LAUNCH_LAUNCH_H

#include "base/containers.h"

/* A shell's statuses for a program that does not start. */
enum {
    EXIT_CANNOT_START = 126,
    EXIT_NOT_FOUND = 127,
};

typedef struct Launch {
    LIST_OF(char *) words; /* A NULL follows the last word. */
    const char *program;   /* The word that names the program, past any launcher. */
    int windows_bits;      /* This is 32 or 64 for a Windows program that has no launcher. */
    bool is_for_windows;   /* A Windows program is given to Wine, Proton or Windows. */
    bool has_container;    /* The Steam Linux Runtime is among the launchers. */
    Arena arena;
} Launch;

/* If the program cannot be run, it prints why and returns false. Free the Launch in either case. */
bool launch_plan(Launch *launch, char *const *words);
/* Puts the starter before the first Windows program that the words give to Wine or Proton, if there
 * is one, and leaves them as they are otherwise. */
void launch_plan_for_launcher(Launch *launch, char *const *words);
/* Sets the environment so that the program can write to the folder from its container. */
void launch_share_folder(const Launch *launch, const char *folder);
void launch_free(Launch *launch);

/* Appends the starter's path, and returns whether it is there. */
bool launch_find_starter(int bits, Text *path);
/* Appends the path of the Wine to use; false if there is none. */
bool launch_find_wine(Text *path);
bool launch_is_wine(const char *word);
/* Whether the word is known to be run as a command: it is the first, or follows only programs such
 * as env, and their options. Any other word may be data. */
bool launch_is_run(char *const *words, size_t at);

#endif
