/* The summary of destroyed objects, in the file. It stands in for the chunks of history that are
 * used again, so that what was alive at any moment of the run stays known.
 *
 * The summary is written anew, as the next generation, each time that it has taken in a batch of
 * chunks. One store to the header then makes it count, and makes those chunks not count. So a kill
 * at any moment loses no object and counts none twice. Any thread may call this. */
#ifndef GPUNAMES_CAPTURE_SUMMARY_H
#define GPUNAMES_CAPTURE_SUMMARY_H

#include <stdint.h>

/* `limit` is the size of history, of which the summary takes a small share. */
void summary_start(uint64_t limit);
/* In the child of a fork. */
void summary_forget(void);

/* Takes in the chunks of destroyed objects that the ring has dropped. */
void summary_catch_up(void);

#endif
