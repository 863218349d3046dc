/* Reads the words and strings that the data of a PIX event is made of. The data is the program's,
 * so nothing is read past its size. There is no state, so any thread may call these. */
#ifndef GPUNAMES_D3D_LABELS_BLOB_H
#define GPUNAMES_D3D_LABELS_BLOB_H

#include "base/bytes.h"
#include "os/text.h"

/* Appends UTF-16 as UTF-8, up to a NUL. Returns the bytes that it has read, with the NUL. */
size_t blob_append_wide(Text *text, Bytes wide);
/* Does the same for text that needs no conversion. */
size_t blob_append_narrow(Text *text, Bytes narrow);

/* Takes text that has no header and is padded to whole words. */
void blob_take_text(Bytes *blob, bool is_narrow, Text *text);
/* Takes a string with its header. A null pointer gives "(null)". Returns false, and takes one word,
 * if that word is no header. */
bool blob_take_string(Bytes *blob, Text *text);

#endif
