/* Text files as editors and shells save them. */
#ifndef GPUNAMES_BASE_TEXT_FILE_H
#define GPUNAMES_BASE_TEXT_FILE_H

#include <stddef.h>

/* Both return text that ends in NUL, with "\n" line ends and no byte-order mark, for the caller to
 * free. UTF-16 and UTF-32 become UTF-8; a code page cannot be told, so its bytes stay. On failure
 * they return NULL and point `problem` at a description. */
char *text_file_read(const char *path, const char **problem);
char *text_file_decode(const void *bytes, size_t size, const char **problem);

/* Cuts off the next line that is neither blank nor a # comment, trimmed; NULL at the end. */
char *text_next_line(char **cursor, unsigned *line_number);
char *text_trim(char *text);

#endif
