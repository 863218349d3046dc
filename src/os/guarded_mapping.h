/* Maps a file that another process may cut short at any time. To touch what is gone would end us
 * with SIGBUS; here it reads as zeros, and writes to it are lost. This takes over that signal, so
 * it is only for the CLI. Any thread may call these. */
#ifndef GPUNAMES_OS_GUARDED_MAPPING_H
#define GPUNAMES_OS_GUARDED_MAPPING_H

#include "os/file.h"

/* Maps the start of the file, as os_file_map() does. */
void *os_guarded_map(const OsFile *file, size_t size, bool writable);
/* Whether a part that is gone has been touched. It takes what os_guarded_map() returned. */
bool os_guarded_was_cut(const void *mapping);
void os_guarded_unmap(void *mapping, size_t size);

#endif
