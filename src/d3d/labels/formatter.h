/* Applies a printf format to the arguments in a PIX event's data, by the rules of Microsoft's C
 * library. The program's format never reaches the C library. There is no state, so any thread may
 * call it. */
#ifndef GPUNAMES_D3D_LABELS_FORMATTER_H
#define GPUNAMES_D3D_LABELS_FORMATTER_H

#include "d3d/labels/blob.h"

enum {
    FORMATTER_WIDEST_FIELD = 64 /* A larger width, or precision of a number, counts as this. */
};

/* A conversion that is unknown, or whose argument is missing, is appended as it is written. */
void formatter_apply(Text *text, const char *format, Bytes arguments);

#endif
