/* Writes the viewer's page, and the data that it shows. viewer/capture.js has the data's types. The
 * caller owns the recording, to whose notes these functions add. */
#ifndef GPUNAMES_CLI_PAGE_PAGE_H
#define GPUNAMES_CLI_PAGE_PAGE_H

#include "analysis/frames/frame_times.h"
#include "analysis/suppressions.h"
#include "cli/page/tables.h"

enum {
    PAGE_PARTS = LOAD_OBJECTS | LOAD_EARLIER_NAMES
};

/* The two halves of the page, generated from viewer/. The data goes between them. With `null` in
 * its place, the page asks its server for it. */
extern const Bytes page_before_data, page_after_data;

/* The counts in `suppressions` become those of this recording alone. */
void page_data(Json *json, Recording *recording, Suppressions *suppressions);
/* Writes the whole page, with its data. On failure it prints what is wrong and returns false. */
bool page_write(Recording *recording, Suppressions *suppressions, const char *path);

/* The data in two steps, so that a served page can draw its overview before the rest is analysed.
 */
typedef struct PageDraft {
    Page page;
    FrameTimes *times; /* It has one for each process, and is NULL unless a draft is under way. */
} PageDraft;

/* Writes the fields that the overview needs, into an object that is open. */
void page_draft_begin(PageDraft *draft, Json *json, Recording *recording,
                      Suppressions *suppressions);
/* Writes into another object the fields that complete those, if they are sent alone. */
void page_draft_tables(PageDraft *draft, Json *json);
/* Writes the other fields, and frees the draft. */
void page_draft_finish(PageDraft *draft);
void page_draft_free(PageDraft *draft);

/* These answer a served page that wants what its data has only at some resolution. They write
 * nothing and return false if the recording has no such process, frame or moment. */
bool page_frame_data(Json *json, Recording *recording, uint64_t process, uint64_t frame);
bool page_memory_data(Json *json, Recording *recording, uint64_t process, uint64_t from_ns,
                      uint64_t to_ns);

#endif
