/* Keeps true counts of messages, although history drops old ones. Each message is counted in one
 * group, and the first message of each group is kept for good. A group has equal messages at first;
 * once there are too many groups, new ones take messages that are only similar (see
 * CaptureLikeness). The groups lie in the capture file. Any thread may call this. */
#ifndef GPUNAMES_TRACK_MESSAGE_GROUPS_H
#define GPUNAMES_TRACK_MESSAGE_GROUPS_H

#include "capture/format.h"
#include "os/text.h"

/* Counts the message, and adds the block that names its group to `blocks`. */
void message_groups_count(const CaptureMessage *facts, Text *blocks);

/* The child of a fork calls this, to drop its parent's groups. */
void message_groups_forget(void);

#endif
