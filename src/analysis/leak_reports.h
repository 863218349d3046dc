/* Messages that only say again that objects have leaked. Validation sends them as errors, and our
 * own layer as warnings. Reports count such a leak once, as a leak. */
#ifndef GPUNAMES_ANALYSIS_LEAK_REPORTS_H
#define GPUNAMES_ANALYSIS_LEAK_REPORTS_H

#include "model/messages.h"

/* If the message is one, replaces the list's content with the leaks that it is about. A report of
 * a leak that the capture does not have is not one. The process must have its objects loaded. */
bool message_reports_leaks(const LoggedMessage *message, ObjectList *leaks);

#endif
