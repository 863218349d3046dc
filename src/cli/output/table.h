/* Prints aligned columns. Control characters in a cell are escaped, and a long cell is cut. A table
 * copies its cells, and borrows its stream and its columns. */
#ifndef GPUNAMES_CLI_OUTPUT_TABLE_H
#define GPUNAMES_CLI_OUTPUT_TABLE_H

#include "base/containers.h"
#include "cli/output/terminal.h"

enum {
    TABLE_MAX_COLUMNS = 12
};

typedef struct Column {
    const char *title; /* NULL ends the list. */
    bool aligns_right;
    bool may_be_cut;    /* Its cells are cut where the table would be too wide. */
    bool has_functions; /* A cut then takes a function's outer scopes before its own name. */
} Column;

/* Set the first five fields and leave the rest zero. A column with no content is left out. */
typedef struct Table {
    FILE *stream;
    const Column *columns;
    bool hides_titles;
    size_t indent;
    size_t most_width; /* 0 for any. */

    size_t column_count, next_column;
    size_t widths[TABLE_MAX_COLUMNS];
    LIST_OF(struct Cell) cells;
    struct KeyedCell *keyed_cells;
    Text content, scratch;
    bool has_printed;
} Table;

/* Cells fill the rows from the left. */
void table_cell(Table *table, Style style, const char *text);
/* Adds a word or number of our own, which needs no escaping. */
void table_word(Table *table, Style style, const char *word);
void table_cellf(Table *table, Style style, const char *format, ...) OS_PRINTF(3, 4);
/* Adds a name in quotes, after a tilde if it is inferred. NULL is shown as "(unnamed)". */
void table_name(Table *table, const char *name, bool is_inferred);
/* Adds a node of a tree, indented by its depth. */
void table_branch(Table *table, Style style, size_t depth, const char *text);

/* For a table of many rows. Where a recent cell of this column had the same two keys, it adds that
 * cell again and returns true. Otherwise the caller must add the cell, which gets those keys. */
bool table_repeat(Table *table, uint64_t key, uint64_t other_key);

/* Prints what is left and frees the table. */
void table_finish(Table *table);

#endif
