/* What each command gives to main.c, which parses its options and prints its help. Commands and
 * options are static. Parsed arguments belong to main.c, and point into argv. Unless a header says
 * otherwise, code under cli/ is for one thread at a time. */
#ifndef GPUNAMES_CLI_COMMAND_H
#define GPUNAMES_CLI_COMMAND_H

#include "base/containers.h"
#include "os/process.h"

enum {
    EXIT_TROUBLE = 1, /* A capture, a file or a check failed. */
    EXIT_USAGE = 2,
    EXIT_GATE = 23, /* A gate of --fail-on failed. */
};

typedef struct Option {
    const char *name;       /* Such as "max-size". NULL ends a list. */
    char letter;            /* The short option, or 0 for none. */
    const char *value_name; /* Such as "SIZE", or NULL for a flag. */
    const char *help;
} Option;

typedef struct GivenOption {
    const Option *option;
    const char *value;
} GivenOption;

typedef struct Arguments {
    LIST_OF(GivenOption) options;
    LIST_OF(char *) operands; /* A NULL follows the last one. */
    bool wants_help;
} Arguments;

/* As `max_operands`, this makes the first operand end the options: the rest is a command line. */
enum {
    OPERANDS_ARE_A_PROGRAM = -1
};

typedef struct Command {
    const char *name;
    const char *operands; /* As --help shows them: "[CAPTURE]". */
    const char *summary;
    const Option *(*options)(void);
    int max_operands;
    int (*run)(const Arguments *arguments);
} Command;

/* On a mistake it prints what is wrong and returns false. Free the arguments in either case. */
bool arguments_parse(Arguments *arguments, const Command *command, char **words);
void arguments_free(Arguments *arguments);

/* The option's last value, "" for a flag that was given, or NULL. */
const char *arguments_option(const Arguments *arguments, const char *name);
/* The value at that index of an option that was repeated, or NULL past the last. */
const char *arguments_option_at(const Arguments *arguments, const char *name, size_t index);

extern const Command run_command, objects_command, leaks_command, growth_command, frames_command,
    churn_command, memory_command, messages_command, labels_command, crash_command, diff_command,
    check_command, report_command, view_command, export_command, symbolize_command, doctor_command;

#endif
