#ifndef GPUNAMES_BASE_MAPPED_FILE_H
#define GPUNAMES_BASE_MAPPED_FILE_H

#include "base/bytes.h"

/* For reading. An empty file gives no bytes. `is_locked` may be NULL; it is asked first, so that
 * if the writer has ended by then, all that is read is final. */
bool file_map(const char *path, Bytes *bytes, bool *is_locked);
void file_unmap(Bytes bytes);

#endif
