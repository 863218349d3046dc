/* A script that `run` starts may call Wine itself. Then `run` puts a link to gpunames first on
 * PATH, under Wine's name. Called by that name, gpunames adds the starter to the command, and
 * becomes the real Wine. On Windows these do nothing. */
#ifndef GPUNAMES_CLI_LAUNCH_WINE_SHIM_H
#define GPUNAMES_CLI_LAUNCH_WINE_SHIM_H

#include "cli/launch/launch.h"

/* Changes PATH for the programs that are started from now on, if the command calls Wine through
 * PATH. It does not if one of its scripts asks where Wine is, since that would be misled. */
void wine_shim_enable(const Launch *launch);

/* Takes main()'s arguments, and returns only if gpunames was not called as Wine. */
void wine_shim_run_if_called(char **words);

#endif
