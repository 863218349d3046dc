/* Maps a whole file into memory for reading. The caller owns the mapping, and ends it with
 * file_unmap(). It is guarded, as os/guarded_mapping.h says. Any thread may call these. */
#ifndef GPUNAMES_BASE_MAPPED_FILE_H
#define GPUNAMES_BASE_MAPPED_FILE_H

#include "base/bytes.h"

/* An empty file gives no bytes. `is_locked`, which may be NULL, is set to whether the file's writer
 * still holds its lock. The lock is tested before the file is mapped, so if it is not held, all
 * that is read is final. */
bool file_map(const char *path, Bytes *bytes, bool *is_locked);
void file_unmap(Bytes bytes);

#endif
