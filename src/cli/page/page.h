/* The viewer's page, and the data that it shows. viewer/capture.js has the data's types. */
#ifndef GPUNAMES_CLI_PAGE_PAGE_H
#define GPUNAMES_CLI_PAGE_PAGE_H

#include "cli/output/json.h"
#include "model/recording.h"

/* Of each kind. What is left out goes into the recording's notes. */
enum {
    PAGE_MOST_OBJECTS = 200000,
    PAGE_MOST_SPANS = 200000,
    PAGE_MOST_MESSAGES = 5000,
    PAGE_MOST_LABELS = 5000,
    PAGE_MOST_MEMORY_ITEMS = 20000,
    PAGE_MOST_GROUPS = 200,
    PAGE_MOST_EARLIER_NAMES = 20, /* of one object */
    PAGE_MOST_TAG_BYTES = 256,
    PAGE_PARTS = LOAD_OBJECTS | LOAD_EARLIER_NAMES,
};

/* Generated from viewer/. The data goes between them; `null` makes the page ask its server. */
extern const Bytes page_before_data, page_after_data;

void page_data(Json *json, Recording *recording);
/* The whole page, with its data. Says what is wrong and returns false. */
bool page_write(Recording *recording, const char *path);

/* The parts of page_data(). */
void page_objects(Json *json, Recording *recording);
void page_memory(Json *json, Recording *recording);
void page_timeline(Json *json, Recording *recording);
/* Returns how many of `count` are to be shown. `which` is "latest" or the like. */
size_t page_limit(Recording *recording, size_t count, size_t most, const char *which,
                  const char *noun);

#endif
