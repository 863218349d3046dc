/* Prints debug messages, as text or as JSON. It only borrows the messages that it is given. */
#ifndef GPUNAMES_CLI_OUTPUT_MESSAGE_OUTPUT_H
#define GPUNAMES_CLI_OUTPUT_MESSAGE_OUTPUT_H

#include "cli/output/json.h"
#include "model/messages.h"

/* Writes the message's fields into a JSON object that the caller has opened. */
void json_message(Json *json, const LoggedMessage *message);

/* Prints a heading, the text, the objects and the labels. In a summary the text is cut short. */
void print_message(FILE *stream, const LoggedMessage *message, bool is_summary);

#endif
