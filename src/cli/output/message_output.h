/* Prints debug messages, as text or as JSON. It only borrows the messages that it is given. */
#ifndef GPUNAMES_CLI_OUTPUT_MESSAGE_OUTPUT_H
#define GPUNAMES_CLI_OUTPUT_MESSAGE_OUTPUT_H

#include "cli/output/json.h"
#include "model/messages.h"

/* Writes the message's fields into a JSON object that the caller has opened. */
void json_message(Json *json, const LoggedMessage *message);

/* Prints a heading, the text, the objects and the labels. */
void print_message(FILE *stream, const LoggedMessage *message);

/* Prints its id, its last object and its meaning for a summary, in at most `most_lines`, which is
 * 2 or more. `count` is that of all messages with the id. Returns how many lines it took. */
size_t print_message_briefly(FILE *stream, const LoggedMessage *message, uint64_t count,
                             size_t most_lines);

#endif
