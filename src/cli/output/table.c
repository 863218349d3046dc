#include "cli/output/table.h"
#include "base/hash.h"
#include "base/text.h"
#include "cli/output/character_width.h"

/* A long listing is printed in batches, so that it starts at once and memory stays flat. */
enum {
    LONGEST_CELL = 96,
    ROWS_PER_BATCH = 2000,
    LONGEST_STYLE = 8,
    NARROWEST_CUT = 12,
    COLUMN_GAP = 2,
    KEY_BITS = 7,
    KEYED_CELLS = TABLE_MAX_COLUMNS << KEY_BITS,
};

struct Cell {
    size_t start, length, width;
    Style style;
};

struct KeyedCell {
    uint64_t keys[2];
    size_t number; /* It is the cell's place in the batch, from 1. */
};

static size_t display_width(const char *text, size_t length) {
    size_t width = 0;
    for (uint64_t word; length - width >= sizeof word; width += sizeof word) {
        memcpy(&word, text + width, sizeof word);
        if (word & 0x8080808080808080U)
            break;
    }
    for (size_t at = width; at < length;) {
        uint32_t c = (unsigned char)text[at];
        size_t size = c < 0x80 ? 1 : utf8_decode(text + at, length - at, &c);
        at += size ? size : 1;
        width += c < 0x80 ? 1 : character_width(c);
    }
    return width;
}

static void pad(Text *line, size_t count) {
    static const char blanks[] = "                                ";
    for (size_t step; count > 0; count -= step) {
        step = count < sizeof blanks - 1 ? count : sizeof blanks - 1;
        text_append(line, blanks, step);
    }
}

static char *put(char *out, const char *bytes, size_t size) {
    return (char *)memcpy(out, bytes, size) + size;
}

static void print_row(Table *table, const struct Cell *cells, const char *content) {
    const char *plain = terminal_style(table->stream, STYLE_PLAIN);
    size_t room = table->indent + 1;
    for (size_t i = 0; i < table->column_count; i++)
        room += table->widths[i] + cells[i].length + COLUMN_GAP + 2 * LONGEST_STYLE;
    text_clear(&table->scratch);
    if (!text_reserve(&table->scratch, room))
        out_of_memory();
    char *line = memset(table->scratch.bytes, ' ', room);
    char *out = line + table->indent;
    char *end = line; /* The line ends after its last text, with no trailing blanks. */
    for (size_t i = 0; i < table->column_count; i++) {
        const struct Cell *cell = &cells[i];
        if (!table->widths[i])
            continue;
        size_t slack = table->widths[i] - cell->width;
        out += table->columns[i].aligns_right ? slack : 0;
        if (cell->length && cell->style && *plain) {
            const char *style = terminal_style(table->stream, cell->style);
            out = put(put(out, style, strlen(style)), content + cell->start, cell->length);
            end = out = put(out, plain, strlen(plain));
        } else if (cell->length) {
            end = out = put(out, content + cell->start, cell->length);
        }
        out += COLUMN_GAP + (table->columns[i].aligns_right ? 0 : slack);
    }
    *end++ = '\n';
    fwrite(line, 1, (size_t)(end - line), table->stream);
    text_clear(&table->scratch);
}

static void print_titles(Table *table) {
    struct Cell cells[TABLE_MAX_COLUMNS] = {{0}};
    Text content = {0};
    for (size_t i = 0; i < table->column_count; i++) {
        size_t length = strlen(table->columns[i].title);
        cells[i] = (struct Cell){
            .start = content.length, .length = length, .width = length, .style = STYLE_FAINT};
        text_append(&content, table->columns[i].title, length);
        if (table->widths[i] && table->widths[i] < length)
            table->widths[i] = length;
    }
    print_row(table, cells, must_string(&content));
    text_free(&content);
}

static void cut_cell(struct Cell *cell, char *content, size_t width) {
    static const char ellipsis[3] = "...";
    char *text = content + cell->start;
    size_t length = cell->length;
    while (length > 0 && (length + sizeof ellipsis > cell->length ||
                          display_width(text, length) + sizeof ellipsis > width))
        length = utf8_cut(text, length, length - 1);
    memcpy(text + length, ellipsis, sizeof ellipsis);
    cell->length = length + sizeof ellipsis;
    cell->width = display_width(text, cell->length);
}

/* A lambda or an operator says nothing without the function that it is in. */
static void drop_scopes(struct Cell *cell, const char *content, size_t width) {
    const char *end = content + cell->start + cell->length;
    for (const char *name = content + cell->start + 2; name < end; name++) {
        size_t length = (size_t)(end - name);
        if (name[-2] != ':' || name[-1] != ':')
            continue;
        if (*name == '{' || (length >= 8 && memcmp(name, "operator", 8) == 0))
            return;
        if (display_width(name, length) <= width) {
            cell->start = (size_t)(name - content);
            cell->length = length;
            cell->width = display_width(name, length);
            return;
        }
    }
}

/* Takes a column at a time off the widest of the columns that may be cut. */
static void fit_width(Table *table) {
    size_t total = table->indent;
    for (size_t i = 0; i < table->column_count; i++)
        total += table->widths[i] ? table->widths[i] + COLUMN_GAP : 0;
    for (; total > table->most_width + COLUMN_GAP; total--) {
        size_t *widest = NULL;
        for (size_t i = 0; i < table->column_count; i++)
            if (table->columns[i].may_be_cut && (!widest || table->widths[i] > *widest))
                widest = &table->widths[i];
        if (!widest || *widest <= NARROWEST_CUT)
            break;
        --*widest;
    }
    for (size_t i = 0; table->column_count && i < table->cells.count; i++) {
        struct Cell *cell = &table->cells.items[i];
        size_t column = i % table->column_count;
        if (cell->width > table->widths[column] && table->columns[column].has_functions)
            drop_scopes(cell, table->content.bytes, table->widths[column]);
        if (cell->width > table->widths[column])
            cut_cell(cell, table->content.bytes, table->widths[column]);
    }
}

static void print_batch(Table *table) {
    if (table->most_width)
        fit_width(table);
    terminal_clear_progress();
    if (table->cells.count && !table->has_printed && !table->hides_titles)
        print_titles(table);
    table->has_printed = true;
    for (size_t i = 0; i < table->cells.count; i += table->column_count)
        print_row(table, &table->cells.items[i], must_string(&table->content));
    table->cells.count = 0;
    if (table->keyed_cells)
        memset(table->keyed_cells, 0, KEYED_CELLS * sizeof *table->keyed_cells);
    text_clear(&table->content);
}

static inline void add_cell(Table *table, struct Cell cell) {
    size_t column = table->next_column;
    table->next_column = column + 1 < table->column_count ? column + 1 : 0;
    if (cell.width > table->widths[column])
        table->widths[column] = cell.width;
    if (!LIST_APPEND(table->cells, cell))
        out_of_memory();
    if (table->cells.count == ROWS_PER_BATCH * table->column_count)
        print_batch(table);
}

/* The cell is what `content` has gained since `start`. */
static void end_cell(Table *table, Style style, size_t start) {
    while (table->columns[table->column_count].title)
        table->column_count++;
    size_t length = table->content.length - start;
    size_t width = length ? display_width(must_string(&table->content) + start, length) : 0;
    add_cell(table,
             (struct Cell){.start = start, .length = length, .width = width, .style = style});
}

bool table_repeat(Table *table, uint64_t key, uint64_t other_key) {
    /* A cut changes a cell's text where it lies. */
    if (table->most_width)
        return false;
    if (!table->keyed_cells)
        table->keyed_cells = must_allocate(KEYED_CELLS, sizeof *table->keyed_cells);
    size_t slot = (size_t)(hash_word(key + 31 * other_key) >> (64 - KEY_BITS));
    struct KeyedCell *keyed = &table->keyed_cells[table->next_column << KEY_BITS | slot];
    if (keyed->number && keyed->keys[0] == key && keyed->keys[1] == other_key) {
        struct Cell cell = table->cells.items[keyed->number - 1];
        add_cell(table, cell);
        return true;
    }
    *keyed = (struct KeyedCell){.keys = {key, other_key}, .number = table->cells.count + 1};
    return false;
}

static void append_cut(Table *table, const char *text, bool quoted) {
    size_t size = strnlen(text, LONGEST_CELL + 1);
    size_t length = utf8_cut(text, size, LONGEST_CELL);
    (quoted ? text_append_quoted : text_append_inert)(&table->content, text, length);
    if (length < size)
        text_append_string(&table->content, "...");
}

void table_branch(Table *table, Style style, size_t depth, const char *text) {
    size_t start = table->content.length;
    pad(&table->content, 2 * depth);
    if (text && *text)
        append_cut(table, text, false);
    end_cell(table, style, start);
}

void table_cell(Table *table, Style style, const char *text) {
    table_branch(table, style, 0, text);
}

void table_word(Table *table, Style style, const char *word) {
    size_t start = table->content.length;
    if (word)
        text_append_string(&table->content, word);
    end_cell(table, style, start);
}

void table_cellf(Table *table, Style style, const char *format, ...) {
    char text[2 * LONGEST_CELL];
    va_list arguments;
    va_start(arguments, format);
    vsnprintf(text, sizeof text, format, arguments);
    va_end(arguments);
    table_cell(table, style, text);
}

void table_name(Table *table, const char *name, bool is_inferred) {
    size_t start = table->content.length;
    text_append_string(&table->content, !name ? "(unnamed)" : is_inferred ? "~" : "");
    if (name)
        append_cut(table, name, true);
    end_cell(table, name && !is_inferred ? STYLE_STRONG : STYLE_FAINT, start);
}

void table_finish(Table *table) {
    print_batch(table);
    free(table->cells.items);
    free(table->keyed_cells);
    text_free(&table->content);
    text_free(&table->scratch);
}
