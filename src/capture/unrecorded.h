/* How a process that cannot write its file makes that known, so that no gate passes without it.
 * It leaves a mark, an empty folder, where the file would have been: that takes no descriptor and
 * no file size. It also tells the launcher, which leaves the mark if the process could not. */
#ifndef GPUNAMES_CAPTURE_UNRECORDED_H
#define GPUNAMES_CAPTURE_UNRECORDED_H

#include <stdbool.h>

#define CAPTURE_UNRECORDED_SUFFIX ".unrecorded"
/* The launcher puts the address of its mailbox here. */
#define CAPTURE_MAILBOX_VARIABLE "GPUNAMES_MAILBOX"

/* For the process itself. `folder` is empty if it was to make one of its own. Thread-safe. */
void capture_report_unrecorded(const char *folder);

/* `process` is as in a capture file's name: "game-1234". */
bool capture_mark_unrecorded(const char *folder, const char *process);

#endif
