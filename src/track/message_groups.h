/* True counts of messages, which outlast history. Each message is counted in one group, and the
 * first message of a group is kept for good. Thread-safe. */
#ifndef GPUNAMES_TRACK_MESSAGE_GROUPS_H
#define GPUNAMES_TRACK_MESSAGE_GROUPS_H

#include "capture/format.h"
#include "os/text.h"

/* Counts the message, and adds the block that names its group to `blocks`. */
void message_groups_count(const CaptureMessage *facts, Text *blocks);

/* In the child of a fork. */
void message_groups_forget(void);

#endif
