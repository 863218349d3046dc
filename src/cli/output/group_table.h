/* Objects for people: grouped, largest first. */
#ifndef GPUNAMES_CLI_OUTPUT_GROUP_TABLE_H
#define GPUNAMES_CLI_OUTPUT_GROUP_TABLE_H

#include "cli/output/table.h"
#include "model/stacks.h"

/* Two cells: the place and the function. */
void table_site(Table *table, const Object *object);

typedef enum GroupsShown {
    SHOW_LARGEST,
    SHOW_ALL,
    SHOW_ALL_WITH_CALLERS, /* and titles for the columns */
} GroupsShown;

/* Prints "26 objects <what>, 48.1 MiB" and the groups; nothing for an empty list. */
void print_groups(FILE *stream, const ObjectList *objects, Style style, const char *what,
                  GroupsShown extent);

#endif
