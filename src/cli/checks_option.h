/* The options with which `run` and `check` judge a capture: gates, suppressions, budgets and the
 * baseline that those are held against. The caller owns the Checks. */
#ifndef GPUNAMES_CLI_CHECKS_OPTION_H
#define GPUNAMES_CLI_CHECKS_OPTION_H

#include "analysis/budgets/budget_file.h"
#include "cli/suppression_option.h"

#define GATE_WORDS "leaks, live, errors, unnamed, growth, refused"

/* clang-format off */
#define OPTIONS_OF_CHECKS                                                                          \
    {.name = "fail-on", .value_name = "LIST", .help = "exit with 23 on any of: " GATE_WORDS},      \
    {.name = "budgets", .value_name = "FILE", .help = "exit with 23 if a limit in it is passed"},  \
    {.name = "baseline", .value_name = "CAPTURE", .help = "the run that a +10% limit is against"}, \
    OPTION_SUPPRESSIONS
/* clang-format on */

typedef struct Checks {
    unsigned gates; /* FINDING_BIT of each */
    Suppressions suppressions;
    Budgets budgets;
    Recording baseline;
    bool has_baseline;
} Checks;

/* Returns 0, or else says what is wrong and returns the exit status. Free the checks either way. */
int checks_load_option(Checks *checks, const Arguments *arguments);
void checks_free(Checks *checks);

#endif
