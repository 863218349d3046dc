/* Messages, for people and as JSON. */
#ifndef GPUNAMES_CLI_OUTPUT_MESSAGE_OUTPUT_H
#define GPUNAMES_CLI_OUTPUT_MESSAGE_OUTPUT_H

#include "cli/output/json.h"
#include "model/messages.h"

/* Its fields, without braces. */
void json_message(Json *json, const LoggedMessage *message);

/* A heading, the text, the objects and the labels. In a summary the text is cut short. */
void print_message(FILE *stream, const LoggedMessage *message, bool is_summary);

#endif
