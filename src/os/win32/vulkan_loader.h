/* What Windows says of the Vulkan loader and of this process's rights, which decide how a layer can
 * be enabled. Any thread may call these. */
#ifndef GPUNAMES_OS_WIN32_VULKAN_LOADER_H
#define GPUNAMES_OS_WIN32_VULKAN_LOADER_H

#include <stdbool.h>

#define WIN32_EXPLICIT_LAYERS_KEY "SOFTWARE\\Khronos\\Vulkan\\ExplicitLayers"

/* Whether the file's version resource says at least that. The file is not run. */
bool win32_file_has_version(const char *path, unsigned major, unsigned minor, unsigned patch);

/* Whether the process has high integrity, which is what the loader means by elevated. */
bool win32_is_elevated(void);

/* Whether HKEY_LOCAL_MACHINE enables a manifest of that name as an explicit layer. */
bool win32_machine_has_layer(const char *manifest_name);

#endif
