#include "base/say.h"
#include "capture/format.h"
#include "cli/command.h"
#include "cli/launch/wine_shim.h"
#include "cli/output/terminal.h"
#include "cli/wrappers_option.h"
#include "os/host.h"

static const Command *const commands[] = {
    &run_command,       &objects_command,  &leaks_command,
    &growth_command,    &frames_command,   &churn_command,
    &memory_command,    &messages_command, &labels_command,
    &crash_command,     &diff_command,     &check_command,
    &report_command,    &view_command,     &export_command,
    &symbolize_command, &doctor_command,   NULL,
};

static void print_overview(FILE *stream) {
    fputs("gpunames records the objects, names and labels of a GPU program, and answers by name.\n"
          "\nUsage: gpunames COMMAND [options] ...\n\n",
          stream);
    for (const Command *const *command = commands; *command; command++)
        fprintf(stream, "  %-9s %s\n", (*command)->name, (*command)->summary);
    fputs("\nStart with: gpunames run -- ./your-program\n"
          "gpunames COMMAND --help lists a command's options; gpunames --version the version.\n",
          stream);
}

static void print_help(const Command *command) {
    printf("Usage: gpunames %s [options] %s\n\n%s.\n\n", command->name, command->operands,
           command->summary);
    for (const Option *option = command->options(); option->name; option++) {
        char spelling[64];
        snprintf(spelling, sizeof spelling, "%c%c%c --%s %s", option->letter ? '-' : ' ',
                 option->letter ? option->letter : ' ', option->letter ? ',' : ' ', option->name,
                 option->value_name ? option->value_name : "");
        printf("  %-24s %s\n", spelling, option->help);
    }
    printf("  %-24s %s\n", "-h, --help", "show this help");
    if (strstr(command->operands, "[CAPTURE]"))
        puts("\nWithout CAPTURE, the newest one in the working folder is taken.");
    if (strstr(command->operands, "@WHEN"))
        puts("\nWHEN is frame:120, 2.5s, 40ms, peak or end, which is the default.\n"
             "@WHEN alone is in the newest capture in the working folder.");
}

static const Command *find_command(const char *name) {
    for (const Command *const *command = commands; *command; command++)
        if (strcmp((*command)->name, name) == 0)
            return *command;
    say("there is no %s \"%s\"; see gpunames --help", name[0] == '-' ? "option" : "command", name);
    return NULL;
}

static int dispatch(char **words) {
    if (!words[0]) {
        print_overview(stderr);
        return EXIT_USAGE;
    }
    if (strcmp(words[0], "--version") == 0) {
        printf("gpunames " GPUNAMES_VERSION " (capture format %d)\n", CAPTURE_VERSION);
        return 0;
    }
    bool asks_help = strcmp(words[0], "help") == 0 || strcmp(words[0], "--help") == 0 ||
                     strcmp(words[0], "-h") == 0;
    if (asks_help && !words[1]) {
        print_overview(stdout);
        return 0;
    }
    const Command *command = find_command(words[asks_help]);
    if (!command)
        return EXIT_USAGE;
    Arguments arguments;
    int status = arguments_parse(&arguments, command, words + 1 + asks_help) ? 0 : EXIT_USAGE;
    if (status == 0 && (asks_help || arguments.wants_help))
        print_help(command);
    else if (status == 0)
        status = wrappers_load_option(&arguments) ? command->run(&arguments) : EXIT_USAGE;
    arguments_free(&arguments);
    return status;
}

int main(int count, char **words) {
    wine_shim_run_if_called(words);
    words = os_host_start(words);
    terminal_prepare();
    int status = dispatch(words + (count > 0));
    terminal_clear_progress();
    if (fflush(stdout) != 0 || ferror(stdout)) {
        say("cannot write the output: %s", os_error_text());
        return EXIT_TROUBLE;
    }
    return status;
}
