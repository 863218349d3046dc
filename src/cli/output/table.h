/* Aligned columns for people. Cells are made inert, and long ones are cut; JSON has them whole. */
#ifndef GPUNAMES_CLI_OUTPUT_TABLE_H
#define GPUNAMES_CLI_OUTPUT_TABLE_H

#include "base/containers.h"
#include "cli/output/terminal.h"

enum {
    TABLE_MAX_COLUMNS = 12
};

typedef struct Column {
    const char *title; /* NULL ends the list */
    bool aligns_right;
} Column;

/* Set the first fields and leave the rest zero. A column with no content is left out. */
typedef struct Table {
    FILE *stream;
    const Column *columns;
    bool hides_titles;
    size_t indent;

    size_t column_count, next_column;
    size_t widths[TABLE_MAX_COLUMNS];
    LIST_OF(struct Cell) cells;
    Text content, scratch;
    bool has_printed;
} Table;

/* Cells fill the rows from the left. */
void table_cell(Table *table, Style style, const char *text);
/* For words and numbers of our own, which need no escaping. */
void table_word(Table *table, Style style, const char *word);
void table_cellf(Table *table, Style style, const char *format, ...) OS_PRINTF(3, 4);
/* A name in quotes; an inferred one after a tilde; NULL as "(unnamed)". */
void table_name(Table *table, const char *name, bool is_inferred);
/* A node of a tree, indented by its depth. */
void table_branch(Table *table, Style style, size_t depth, const char *text);

/* Prints what is left and frees the table. */
void table_finish(Table *table);

#endif
