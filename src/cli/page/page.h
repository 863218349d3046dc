/* Writes the viewer's page, and the data that it shows. viewer/capture.js has the data's types. The
 * caller owns the recording, to whose notes these functions add. */
#ifndef GPUNAMES_CLI_PAGE_PAGE_H
#define GPUNAMES_CLI_PAGE_PAGE_H

#include "cli/output/json.h"
#include "model/recording.h"

/* The most that the page holds of each kind. A note says what was left out. */
enum {
    PAGE_MOST_OBJECTS = 200000,
    PAGE_MOST_SPANS = 200000,
    PAGE_MOST_MESSAGES = 5000,
    PAGE_MOST_LABELS = 5000,
    PAGE_MOST_MEMORY_ITEMS = 20000,
    PAGE_MOST_GROUPS = 200,
    PAGE_MOST_EARLIER_NAMES = 20, /* This is for each object. */
    PAGE_MOST_TAG_BYTES = 256,
    PAGE_PARTS = LOAD_OBJECTS | LOAD_EARLIER_NAMES,
};

/* The two halves of the page, generated from viewer/. The data goes between them. With `null` in
 * its place, the page asks its server for it. */
extern const Bytes page_before_data, page_after_data;

void page_data(Json *json, Recording *recording);
/* Writes the whole page, with its data. On failure it prints what is wrong and returns false. */
bool page_write(Recording *recording, const char *path);

/* Each of these writes one part of page_data(). */
void page_objects(Json *json, Recording *recording);
void page_memory(Json *json, Recording *recording);
void page_timeline(Json *json, Recording *recording);
/* Returns how many of `count` items are to be shown, and adds a note if that is not all. `which`
 * says which ones are kept, such as "latest". */
size_t page_limit(Recording *recording, size_t count, size_t most, const char *which,
                  const char *noun);

#endif
