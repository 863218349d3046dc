/* Messages that only say again that objects have leaked. Validation sends them as errors, and our
 * own layer as warnings. Reports count such a leak once, as a leak. */
#ifndef GPUNAMES_ANALYSIS_LEAK_REPORTS_H
#define GPUNAMES_ANALYSIS_LEAK_REPORTS_H

#include "model/messages.h"

/* Returns whether the message reports leaks that the capture has too. If so, the caller's list is
 * refilled with those objects. The message's process must have its objects loaded. */
bool message_reports_leaks(const LoggedMessage *message, ObjectList *leaks);

#endif
