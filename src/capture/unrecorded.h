/* How a process that cannot write its capture file makes that known, so that no --fail-on check
 * passes without it. It leaves a mark, an empty folder, where the file would have been, which needs
 * no descriptor and no file size. If even that fails it tells `gpunames run`, which leaves the mark
 * instead. Any thread may call these. */
#ifndef GPUNAMES_CAPTURE_UNRECORDED_H
#define GPUNAMES_CAPTURE_UNRECORDED_H

#include <stdbool.h>

#define CAPTURE_UNRECORDED_SUFFIX ".unrecorded"
/* `gpunames run` puts the address of its mailbox (os/mailbox.h) in this variable. */
#define CAPTURE_MAILBOX_VARIABLE "GPUNAMES_MAILBOX"

/* The process that cannot record calls this. `folder` is the capture folder, or empty if the
 * process was to make one of its own. */
void capture_report_unrecorded(const char *folder);

/* Leaves the mark for a process, which is named as in a capture file's name: "game-1234". */
bool capture_mark_unrecorded(const char *folder, const char *process);

#endif
