/* Finds the other parts of gpunames, which lie at fixed places relative to this program, and sets
 * the environment that makes the Vulkan loader use them. The caller owns every Text. */
#ifndef GPUNAMES_CLI_LAUNCH_INSTALLATION_H
#define GPUNAMES_CLI_LAUNCH_INSTALLATION_H

#include "os/text.h"

#define LAYER_NAME "VK_LAYER_GPUNAMES_tracker"
#define VALIDATION_NAME "VK_LAYER_KHRONOS_validation"
#define ELEVATION_PROBLEM "this process is elevated, so a Vulkan program will not find the layer"

/* Appends the absolute path that the file of that name has, or would have, among our libraries. */
bool installation_find(const char *name, Text *path);

/* Sets the environment so that programs load our layer, nearest to themselves, and keep the
 * user's layers and paths. `program`, which may be NULL, may have a loader of its own. On failure
 * `problem` gets the reason. */
bool installation_enable_layer(const char *program, Text *problem);

/* Whether this is an elevated Windows process, whose programs cannot find the layer. If so it
 * appends what to do about it. */
bool installation_lacks_registration(Text *mend);

/* Puts the path at the front of a list in the environment, and nowhere else in it. */
void installation_put_first(const char *variable, const char *path);

/* The name under which the layer is enabled. */
const char *installation_layer_name(void);

/* Looks for a file as the loader does, `below` each of a list of places: those that the variable
 * names, else the usual ones, where "~" is the home folder. The variable may be NULL. */
bool installation_search(const char *variable, const char *usual, const char *below,
                         const char *name, Text *path);

/* Sets the environment so that programs also load Khronos validation, below the other layers. */
void installation_enable_validation(void);

#endif
