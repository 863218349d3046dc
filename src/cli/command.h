/* What a command gives to main.c, which parses its options and prints its help. */
#ifndef GPUNAMES_CLI_COMMAND_H
#define GPUNAMES_CLI_COMMAND_H

#include "base/containers.h"
#include "os/process.h"

enum {
    EXIT_TROUBLE = 1, /* a capture, file or check failed */
    EXIT_USAGE = 2,
    EXIT_GATE = 23, /* --fail-on tripped */
};

typedef struct Option {
    const char *name;       /* "max-size"; NULL ends a list */
    char letter;            /* or 0 */
    const char *value_name; /* "SIZE", or NULL for a flag */
    const char *help;
} Option;

typedef struct GivenOption {
    const Option *option;
    const char *value;
} GivenOption;

typedef struct Arguments {
    LIST_OF(GivenOption) options;
    LIST_OF(char *) operands; /* a NULL follows the last */
    bool wants_help;
} Arguments;

enum {
    OPERANDS_ARE_A_PROGRAM = -1
}; /* the first one ends the options */

typedef struct Command {
    const char *name;
    const char *operands; /* "[CAPTURE]" */
    const char *summary;
    const Option *(*options)(void);
    int max_operands;
    int (*run)(const Arguments *arguments);
} Command;

/* Says what is wrong and returns false. Free it either way. */
bool arguments_parse(Arguments *arguments, const Command *command, char **words);
void arguments_free(Arguments *arguments);

/* The option's last value, "" for a flag that was given, or NULL. */
const char *arguments_option(const Arguments *arguments, const char *name);
/* Each value of a repeated option in turn, then NULL. */
const char *arguments_option_at(const Arguments *arguments, const char *name, size_t index);

extern const Command run_command, objects_command, leaks_command, memory_command, messages_command,
    labels_command, crash_command, diff_command, report_command, view_command, export_command,
    doctor_command;

#endif
