/* Prints refused allocations. It has no state. */
#ifndef GPUNAMES_CLI_OUTPUT_REFUSAL_OUTPUT_H
#define GPUNAMES_CLI_OUTPUT_REFUSAL_OUTPUT_H

#include "analysis/memory/limits.h"
#include "cli/output/json.h"

/* For a summary: the request and its result, its site, and the heap's largest holders, within 100
 * columns. `others` is how many more refusals to mention. It takes three lines, or two where
 * `most_lines` is less, and returns how many. */
size_t print_refusal(FILE *stream, const Refusal *refusal, uint64_t others, size_t most_lines);
/* The same with nothing cut, and with a table of the holders unless it only retries the refusal
 * `before`, which may be NULL. */
void print_refusal_in_full(FILE *stream, const Refusal *refusal, const Refusal *before);

/* Writes its fields into an object that is open. */
void json_refusal(Json *json, const Refusal *refusal);

#endif
