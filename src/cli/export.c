#include "cli/export_formats.h"
#include "cli/query.h"

#define FORMAT_WORDS "chrome"

typedef struct Format {
    const char *name;
    unsigned parts;
    bool (*write)(Recording *recording, OutputFile *file);
} Format;

static const Format formats[] = {
    {"chrome", 0, export_chrome},
};

static const Option *options(void) {
    static const Option list[] = {{"format", 0, "F", FORMAT_WORDS}, OPTION_OUTPUT, {NULL}};
    return list;
}

static int run(const Arguments *arguments) {
    const char *name = arguments_option(arguments, "format");
    const char *path = arguments_option(arguments, "output");
    const Format *format = NULL;
    for (size_t i = 0; name && i < sizeof formats / sizeof *formats; i++)
        format = text_equal_ignoring_case(name, formats[i].name) ? &formats[i] : format;
    if (name && !format)
        os_say("--format cannot be \"%s\"; allowed: " FORMAT_WORDS, name);
    else if (!format || !path || !*path)
        os_say("export needs --format (" FORMAT_WORDS ") and -o FILE");
    if (!format || !path || !*path)
        return EXIT_USAGE;
    Recording recording;
    if (!query_open(&recording, arguments->operands.items[0], format->parts))
        return EXIT_TROUBLE;
    OutputFile file;
    bool is_written =
        output_file_open(&file, path) && output_file_close(&file, format->write(&recording, &file));
    int status = query_close(&recording);
    return is_written ? status : EXIT_TROUBLE;
}

const Command export_command = {
    "export", "[CAPTURE]", "Write a capture for other tools", options, 1, run,
};
