/* Prints lines for people, with colour and a progress line where there is a terminal. Its state is
 * global, and main() calls terminal_prepare() first. */
#ifndef GPUNAMES_CLI_OUTPUT_TERMINAL_H
#define GPUNAMES_CLI_OUTPUT_TERMINAL_H

#include "os/text.h"

#include <stdio.h>

/* A summary fits this many. */
enum {
    SUMMARY_COLUMNS = 100,
    SUMMARY_LINES = 12
};

typedef enum Style {
    STYLE_PLAIN,
    STYLE_FAINT,
    STYLE_STRONG,
    STYLE_BAD,
    STYLE_WARNING,
    STYLE_GOOD,
} Style;

void terminal_prepare(void);
void terminal_clear_progress(void);

/* The code that switches to the style, or "" where the stream shows no colour. */
const char *terminal_style(FILE *stream, Style style);

/* Prints one line, with control characters escaped. On standard error it comes after "gpunames:
 * ". */
void terminal_line(FILE *stream, Style style, const char *format, ...) OS_PRINTF(3, 4);

/* Appends the word as a shell would need it. */
void terminal_quote_for_shell(Text *text, const char *word);

#endif
