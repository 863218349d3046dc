/* Reads the scripts that a command runs, to tell what they do with Wine. It goes by their words,
 * and interprets no language. */
#ifndef GPUNAMES_CLI_LAUNCH_WINE_SCRIPTS_H
#define GPUNAMES_CLI_LAUNCH_WINE_SCRIPTS_H

#include "os/text.h"

typedef struct WineUse {
    bool is_called; /* Wine is named without a path, so it would be found on PATH. */
    Text asker; /* A script that asks where Wine is, or empty if none does. The caller frees it. */
} WineUse;

/* Looks at the words, at the scripts among them, and at the scripts that those name. */
WineUse wine_use_of_command(char *const *words);

#endif
