/* What the commands that read a capture have in common: opening it, and saying what it lacks. The
 * command owns the recording from query_open() to query_close(). */
#ifndef GPUNAMES_CLI_QUERY_H
#define GPUNAMES_CLI_QUERY_H

#include "analysis/moment.h"
#include "cli/command.h"

#define OPTION_JSON                                                                                \
    { .name = "json", .help = "print one JSON object a line, with nothing cut" }

/* Appends `given`, or if that is NULL the newest capture in the working folder. Says why not. */
bool query_choose(const char *given, Text *path);

/* A NULL path is the newest capture in the working folder. On failure it says why, and there is
 * nothing to close. */
bool query_open(Recording *recording, const char *path, unsigned parts);

/* Says on standard error what the capture lacks. */
void query_say_notes(Recording *recording);
/* Says which files have been found cut short since then. */
void query_say_cuts(Recording *recording);
/* Does that, frees the recording, and returns the exit status. */
int query_close(Recording *recording);

/* On a mistake, both print what is wrong and return false. A NULL text leaves the moment as it
 * is. */
bool query_parse_moment(const char *text, Moment *moment);
bool query_check_moment(Recording *recording, const char *text, Moment moment);
/* The same, for a question that needs single records of that kind. */
bool query_check_history(Recording *recording, const char *text, Moment moment,
                         CaptureHistoryKind kind);

#endif
