#include "cli/output/terminal.h"
#include "base/activity.h"
#include "base/containers.h"
#include "base/text.h"
#include "base/units.h"
#include "os/clock.h"
#include "os/host.h"
#include "os/process.h"

static const uint64_t quiet_ns = 1000000000;
static const uint64_t redraw_ns = 100000000;

static bool output_has_colour, error_has_colour;
static struct {
    uint64_t started_ns, reported_ns, drawn_ns;
    int width;
} progress;

static void show_progress(const char *activity, uint64_t done) {
    uint64_t now = os_monotonic_ns();
    /* After a long time without reports we were waiting, as `run` does, so the work starts now. */
    if (now - progress.reported_ns > 2 * quiet_ns)
        progress.started_ns = now;
    progress.reported_ns = now;
    if (now - progress.started_ns < quiet_ns || now - progress.drawn_ns < redraw_ns)
        return;
    progress.drawn_ns = now;
    terminal_clear_progress();
    progress.width = fprintf(stderr, "gpunames: %s: %s", activity, count_text(done).text);
}

void terminal_clear_progress(void) {
    if (progress.width > 0)
        fprintf(stderr, "\r%*s\r", progress.width, "");
    progress.width = 0;
}

void terminal_prepare(void) {
    Text value = {0};
    bool allowed = !os_environment("NO_COLOR", &value) &&
                   !(os_environment("TERM", &value) && strcmp(value.bytes, "dumb") == 0);
    text_free(&value);
    output_has_colour = allowed && os_is_terminal(stdout);
    error_has_colour = allowed && os_is_terminal(stderr);
    if (os_is_terminal(stderr))
        activity_listen(show_progress);
}

const char *terminal_style(FILE *stream, Style style) {
    static const char *const codes[] = {
        [STYLE_PLAIN] = "\033[0m",  [STYLE_FAINT] = "\033[2m",    [STYLE_STRONG] = "\033[1m",
        [STYLE_BAD] = "\033[1;31m", [STYLE_WARNING] = "\033[33m", [STYLE_GOOD] = "\033[32m",
    };
    return (stream == stdout ? output_has_colour : error_has_colour) ? codes[style] : "";
}

void terminal_line(FILE *stream, Style style, const char *format, ...) {
    Text raw = {0};
    Text inert = {0};
    va_list arguments;
    va_start(arguments, format);
    text_vprintf(&raw, format, arguments);
    va_end(arguments);
    text_append_inert(&inert, must_string(&raw), raw.length);
    terminal_clear_progress();
    if (stream == stderr)
        fflush(stdout);
    fprintf(stream, "%s%s%s%s\n", stream == stderr ? "gpunames: " : "",
            style ? terminal_style(stream, style) : "", must_string(&inert),
            style ? terminal_style(stream, STYLE_PLAIN) : "");
    text_free(&raw);
    text_free(&inert);
}

void terminal_quote_for_shell(Text *text, const char *word) {
    static const char plain[] =
        "abcdefghijklmnopqrstuvwxyzABCDEFGHIJKLMNOPQRSTUVWXYZ0123456789_-+./:@";
    if (word[0] == '-')
        text_append_string(text, "./");
    if (!word[strspn(word, plain)]) {
        text_append_string(text, word);
        return;
    }
    text_append_string(text, "'");
    for (; *word; word++)
        text_append(text, *word == '\'' ? "'\\''" : word, *word == '\'' ? 4 : 1);
    text_append_string(text, "'");
}
