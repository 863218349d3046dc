#include "base/say.h"
#include "base/text.h"
#include "cli/output/exports/formats.h"
#include "cli/output/output_file.h"
#include "cli/query.h"
#include "cli/wrappers_option.h"

#define FORMAT_WORDS "chrome, sqlite or csv"

typedef struct Format {
    const char *name;
    unsigned parts;
    bool (*write)(Recording *recording, const Sheet *sheet, FILE *stream);
} Format;

static const Format formats[] = {
    {.name = "chrome", .parts = LOAD_CALLED_OBJECTS, .write = export_chrome},
    {.name = "sqlite", .parts = LOAD_OBJECTS | LOAD_EARLIER_NAMES, .write = export_sqlite},
    {.name = "csv", .parts = LOAD_OBJECTS | LOAD_EARLIER_NAMES, .write = export_csv},
};

static const Option *options(void) {
    static const Option list[] = {
        {.name = "format", .value_name = "F", .help = FORMAT_WORDS},
        OPTION_OUTPUT,
        {.name = "table",
         .value_name = "NAME",
         .help = "for CSV, which table of the SQLite export (default: objects)"},
        OPTION_WRAPPERS,
        {0},
    };
    return list;
}

static const Format *find_format(const char *name) {
    for (size_t i = 0; i < sizeof formats / sizeof *formats; i++)
        if (text_equal_ignoring_case(name, formats[i].name))
            return &formats[i];
    say("--format cannot be \"%s\"; allowed: " FORMAT_WORDS, name);
    return NULL;
}

static const Sheet *find_sheet(const char *name, const Format *format) {
    Text allowed = {0};
    const Sheet *sheet = sheets;
    for (; name && sheet->name && strcmp(sheet->name, name) != 0; sheet++)
        text_printf(&allowed, "%s%s", sheet == sheets ? "" : ", ", sheet->name);
    bool is_misplaced = name && format->write != export_csv;
    if (is_misplaced)
        say("--table is only for --format csv");
    else if (!sheet->name)
        say("--table cannot be \"%s\"; allowed: %s", name, must_string(&allowed));
    text_free(&allowed);
    return sheet->name && !is_misplaced ? sheet : NULL;
}

static int run(const Arguments *arguments) {
    const char *name = arguments_option(arguments, "format");
    const char *path = arguments_option(arguments, "output");
    if (!name || !path || !*path) {
        say("export needs --format (" FORMAT_WORDS ") and -o FILE");
        return EXIT_USAGE;
    }
    const Format *format = find_format(name);
    const Sheet *sheet = format ? find_sheet(arguments_option(arguments, "table"), format) : NULL;
    if (!sheet)
        return EXIT_USAGE;
    Recording recording;
    if (!query_open(&recording, arguments->operands.items[0], format->parts))
        return EXIT_TROUBLE;
    OutputFile file;
    bool is_written = output_file_open(&file, path) &&
                      output_file_close(&file, format->write(&recording, sheet, file.stream));
    int status = query_close(&recording);
    return is_written ? status : EXIT_TROUBLE;
}

const Command export_command = {
    .name = "export",
    .operands = "[CAPTURE]",
    .summary = "Write a trace, an SQLite database or CSV",
    .options = options,
    .max_operands = 1,
    .run = run,
};
