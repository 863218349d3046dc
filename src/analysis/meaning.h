/* What a message says, without the lists of handles and the quotation from the spec that Khronos
 * validation puts around it. Reports show its objects by name beside this. */
#ifndef GPUNAMES_ANALYSIS_MEANING_H
#define GPUNAMES_ANALYSIS_MEANING_H

#include "base/bytes.h"
#include "os/text.h"

/* Appends it on one line. It is still foreign text. Other senders' texts stay as they are. */
void meaning_append(Text *meaning, Bytes text);

#endif
