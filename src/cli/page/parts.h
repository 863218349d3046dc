/* Each of these writes some fields of the page's data, into an object that is open. */
#ifndef GPUNAMES_CLI_PAGE_PARTS_H
#define GPUNAMES_CLI_PAGE_PARTS_H

#include "analysis/frames/frame_times.h"
#include "analysis/suppressions.h"
#include "cli/page/tables.h"

void page_processes(Page *page);
void page_findings(Page *page, Suppressions *suppressions);
void page_churn(Page *page);
void page_messages(Page *page, Suppressions *suppressions);

/* `times` has an entry for each process. */
void page_frames(Page *page, const FrameTimes *times);
void page_timeline(Page *page, const FrameTimes *times);
void page_explained_frames(Page *page, const FrameTimes *times, const FrameIndexes *chosen);

void page_memory(Page *page);
void page_memory_between(Page *page, Process *process, uint64_t from_ticks, uint64_t to_ticks);

/* Writes the objects that were mentioned, and if asked the notable ones. It comes after all parts
 * that mention any. */
void page_objects(Page *page, bool wants_notable);

#endif
