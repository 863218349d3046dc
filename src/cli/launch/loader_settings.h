/* Reads vk_loader_settings.json, which Vulkan Configurator writes. With a current loader, its list
 * of layers outranks all that `run` can set. Older loaders ignore it. The caller owns every
 * Text. */
#ifndef GPUNAMES_CLI_LAUNCH_LOADER_SETTINGS_H
#define GPUNAMES_CLI_LAUNCH_LOADER_SETTINGS_H

#include "os/text.h"

typedef enum Exclusion {
    EXCLUDES_NONE,
    EXCLUDES_ANOTHER,
    EXCLUDES_THE_PROGRAM,
} Exclusion;

/* Whether the file keeps our layer out of the program, named as on a command line, or else out of
 * some other one. If so it appends a clause that names the file, and what to do about it.
 * A NULL program is gpunames itself. */
Exclusion loader_settings_check(const char *program, Text *problem, Text *mend);

#endif
