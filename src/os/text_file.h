/* Text files as editors and shells save them. */
#ifndef GPUNAMES_OS_TEXT_FILE_H
#define GPUNAMES_OS_TEXT_FILE_H

#include <stddef.h>

/* Both return UTF-8 that ends in NUL, with "\n" line ends and no byte-order mark, for the caller
 * to free. On failure they return NULL and point `problem` at a static description. */
char *text_file_read(const char *path, const char **problem);
char *text_file_decode(const void *bytes, size_t size, const char **problem);

#endif
