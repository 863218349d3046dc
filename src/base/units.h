/* Numbers as people read and write them. Each formatter returns its text by value, so nothing is
 * freed, but a pointer to that text lasts only to the end of the expression. Any thread may call
 * them. */
#ifndef GPUNAMES_BASE_UNITS_H
#define GPUNAMES_BASE_UNITS_H

#include <stdint.h>

typedef struct Phrase {
    char text[80];
} Phrase;

Phrase number_text(uint64_t number);              /* "4812" */
Phrase handle_text(uint64_t handle);              /* "0x1f" */
Phrase count_text(uint64_t count);                /* "4,812" */
Phrase counted(uint64_t count, const char *noun); /* "1 object", "4,812 objects" */
Phrase size_text(uint64_t bytes);                 /* "48.1 MiB" */
Phrase duration_text(uint64_t ns);                /* "2.50 ms", "7 h 34 min" */

/* Reads digits with at most one point, whatever the locale. Returns the rest of the text without
 * its first blanks, which is the unit, or NULL if there is no number. */
const char *number_parse(const char *text, double *number);
/* The bytes in a unit such as "", "K" or "MiB", in either case; 0 if the word is no such unit. */
double size_unit(const char *word);

#endif
