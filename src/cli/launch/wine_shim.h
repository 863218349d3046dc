/* A script that `run` starts may call Wine itself. So `run` puts a link to gpunames first on PATH,
 * under Wine's name. Called by that name, gpunames adds the starter to the command, and becomes the
 * real Wine. On Windows these do nothing. */
#ifndef GPUNAMES_CLI_LAUNCH_WINE_SHIM_H
#define GPUNAMES_CLI_LAUNCH_WINE_SHIM_H

/* Changes PATH for the programs that are started from now on. */
void wine_shim_enable(void);

/* Takes main()'s arguments, and returns only if gpunames was not called as Wine. */
void wine_shim_run_if_called(char **words);

#endif
