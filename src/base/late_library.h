/* Opens an optional library when the CLI first needs it. Linking such libraries would slow the
 * start of every `gpunames run`, and a machine that lacks one could not start gpunames at all. An
 * opened library stays loaded. There is no lock, so open each from one thread only. */
#ifndef GPUNAMES_BASE_LATE_LIBRARY_H
#define GPUNAMES_BASE_LATE_LIBRARY_H

#include <stdbool.h>
#include <stddef.h>

/* Fills `table` with a function pointer for each of `names`, which ends in NULL. Returns false if
 * the library or one of the functions is missing. */
bool late_library_open(const char *file, const char *const *names, void *table);

#define LATE_FIELD(name) __typeof__ (&(name))(name);
#define LATE_NAME(name) #name,

/* FUNCTIONS(X) applies X to each function that is used. This defines `table`, with a field for
 * each, and table_open(), which must have returned true before they are called. */
#define LATE_LIBRARY(table, file, FUNCTIONS)                                                       \
    static struct { FUNCTIONS(LATE_FIELD) }(table);                                                \
    static bool table##_open(void) {                                                               \
        static const char *const names[] = {FUNCTIONS(LATE_NAME) NULL};                            \
        static bool is_open;                                                                       \
        is_open = is_open || late_library_open(file, names, &(table));                             \
        return is_open;                                                                            \
    }

#endif
