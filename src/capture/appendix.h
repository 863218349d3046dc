/* Adds pinned records to the file of a process that has ended. Nothing that the file had is
 * changed, and each chunk commits with one store, so a kill or a full disk loses only what was
 * being added. Several tools may do it at once. */
#ifndef GPUNAMES_CAPTURE_APPENDIX_H
#define GPUNAMES_CAPTURE_APPENDIX_H

#include "base/bytes.h"

/* The records have their headers, and each fits a chunk. They become visible in order. Returns
 * why they were not all added, or NULL. */
const char *capture_append(const char *path, Bytes records);

#endif
