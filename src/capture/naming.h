/* The names of capture folders and files. Each function appends to a Text that the caller owns. Any
 * thread may call them. */
#ifndef GPUNAMES_CAPTURE_NAMING_H
#define GPUNAMES_CAPTURE_NAMING_H

#include "os/text.h"

#define CAPTURE_FOLDER_PREFIX "gpunames-"

/* Appends a folder's name, made of the program and the time: "gpunames-game-20261220-101502". */
void capture_name_folder(Text *path, const char *program);

/* Appends a process's name, made of the program and the process id: "game-1234". */
void capture_name_process(Text *path, const char *program, uint32_t pid);
/* Appends "game-1234.gpunames", or from the second attempt "game-1234-2.gpunames". */
void capture_name_file(Text *path, const char *program, uint32_t pid, unsigned attempt);

#endif
