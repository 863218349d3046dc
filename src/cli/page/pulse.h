/* Writes what a served page asks for every second: how far the capture has come, and the *updates*
 * that the page lacks. An update is what one poll found. They are kept until the next reading, so
 * that several pages can follow one capture. viewer/news.js has their types. */
#ifndef GPUNAMES_CLI_PAGE_PULSE_H
#define GPUNAMES_CLI_PAGE_PULSE_H

#include "analysis/live/follower.h"
#include "analysis/suppressions.h"
#include "cli/output/json.h"

/* A zeroed one is empty. */
typedef struct Updates {
    LIST_OF(Bytes) list;
    size_t size;
    bool is_full; /* Later ones are not kept, so only a reading can bring a page up to date. */
    Arena arena;
} Updates;

/* Adds the follower's latest poll, if that found anything. */
void updates_add(Updates *updates, Follower *follower, Suppressions *suppressions);
/* It leaves them empty. */
void updates_free(Updates *updates);

/* Writes fields into an object that is open. The page has the first `known` updates already. */
void pulse_write(Json *json, const Follower *follower, const Updates *updates, uint64_t known);

#endif
