/* Prints objects as a table, grouped by type, call site and name pattern, largest first. It only
 * borrows the lists that it is given. */
#ifndef GPUNAMES_CLI_OUTPUT_GROUP_TABLE_H
#define GPUNAMES_CLI_OUTPUT_GROUP_TABLE_H

#include "analysis/findings.h"
#include "analysis/frames/churn.h"
#include "cli/output/table.h"
#include "model/stacks.h"

/* These add two cells: a file and line, and a function. */
void table_symbol(Table *table, Style style, const Symbol *symbol);
void table_site(Table *table, const Object *object);

/* Of so many callers among which a group's stacks part, a table lists these and sums the rest. */
size_t split_callers_shown(size_t count);

/* Adds a cell with the group's name or pattern, else its kind. */
void table_group_name(Table *table, const Group *group);

/* The `most_rows` below is one of these, or else how many rows a summary has room for. */
#define GROUPS_IN_FULL SIZE_MAX   /* All groups, with their callers and the columns' titles. */
#define GROUPS_ALL (SIZE_MAX - 1) /* All groups, each on one line. */

/* Prints "26 objects <what>, 48.1 MiB" and the groups; nothing for an empty list. Like the next
 * two, it returns how many lines a summary has printed. */
size_t print_groups(FILE *stream, const ObjectList *objects, Style style, const char *what,
                    size_t most_rows);
/* A group that kept growing has its rate beside its count. */
size_t print_leaks(FILE *stream, const Findings *findings, size_t most_rows);
size_t print_growth(FILE *stream, const Growth *growth, size_t most_rows);

/* Prints all the groups, with their callers. */
void print_churn(FILE *stream, const Churn *churn);

/* Prints the heading alone, with the largest group's name in it. */
void print_groups_in_one_line(FILE *stream, const ObjectList *objects, Style style,
                              const char *what);

#endif
