/* Prints objects as a table, grouped by type, call site and name pattern, largest first. It only
 * borrows the lists that it is given. */
#ifndef GPUNAMES_CLI_OUTPUT_GROUP_TABLE_H
#define GPUNAMES_CLI_OUTPUT_GROUP_TABLE_H

#include "cli/output/table.h"
#include "model/stacks.h"

/* Adds two cells for a call site: its file and line, and its function. */
void table_site(Table *table, const Object *object);

typedef enum GroupsShown {
    SHOW_LARGEST,
    SHOW_ALL,
    SHOW_ALL_WITH_CALLERS, /* This also shows the titles of the columns. */
} GroupsShown;

/* Prints "26 objects <what>, 48.1 MiB" and the groups; nothing for an empty list. */
void print_groups(FILE *stream, const ObjectList *objects, Style style, const char *what,
                  GroupsShown extent);

#endif
