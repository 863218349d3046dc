/* What a command gives to main.c, which parses its options and prints its help. */
#ifndef GPUNAMES_CLI_COMMAND_H
#define GPUNAMES_CLI_COMMAND_H

#include "os/text.h"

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

typedef struct Arguments Arguments;

typedef struct Command {
    const char *name;
    const char *operands; /* "[CAPTURE]" */
    const char *summary;
    const Option *(*options)(void);
    int max_operands;  /* -1: the first operand ends the options, and any number may follow */
    int (*run)(const Arguments *arguments);
} Command;

/* The option's last value, "" for a flag that was given, or NULL. */
const char *arguments_option(const Arguments *arguments, const char *name);
/* Each value of a repeated option in turn, then NULL. */
const char *arguments_option_at(const Arguments *arguments, const char *name, size_t index);
/* Ends in NULL. */
char *const *arguments_operands(const Arguments *arguments);

/* One line on standard error, after "gpunames: ". The whole line is made inert. */
void cli_say(const char *format, ...) OS_PRINTF(1, 2);

extern const Command run_command, objects_command, leaks_command, memory_command, doctor_command;

#endif
