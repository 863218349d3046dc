/* Reads text files in the encodings and with the line ends that editors and shells save. The caller
 * owns what is returned. Any thread may call these. */
#ifndef GPUNAMES_BASE_TEXT_FILE_H
#define GPUNAMES_BASE_TEXT_FILE_H

#include <stddef.h>

/* Both return text that ends in NUL, with "\n" line ends and no byte-order mark, for the caller to
 * free. UTF-16 and UTF-32 become UTF-8; a code page cannot be told, so its bytes stay. On failure
 * they return NULL and point `problem` at a description. */
char *text_file_read(const char *path, const char **problem);
char *text_file_decode(const void *bytes, size_t size, const char **problem);

/* Returns the next line that is neither blank nor a # comment, or NULL at the end. The line is
 * trimmed and ended with a NUL in place, and `cursor` moves past it. */
char *text_next_line(char **cursor, unsigned *line_number);
char *text_trim(char *text);

#endif
