/* Reads part of a file without mapping it. That spares page faults, and a file that has been cut
 * short is then an error and no signal. Any thread may call it. */
#ifndef GPUNAMES_OS_FILE_READ_H
#define GPUNAMES_OS_FILE_READ_H

#include "os/file.h"

/* Returns false unless it has read all of the range. */
bool os_file_read(const OsFile *file, uint64_t offset, void *bytes, size_t size);

#endif
