/* What a resource is for, as its usage, format and extent tell. It keeps nothing. */
#ifndef GPUNAMES_MODEL_KINDS_H
#define GPUNAMES_MODEL_KINDS_H

#include "model/process.h"

/* A static string such as "render target", "vertex" or "staging", or NULL for what is no buffer,
 * image or acceleration structure. The object may stand for a group of the summary. docs/memory.md
 * lists the kinds. */
const char *object_kind(const Object *object);

#endif
