/* An object's tags. */
#ifndef GPUNAMES_MODEL_TAGS_H
#define GPUNAMES_MODEL_TAGS_H

#include "model/process.h"

typedef struct Tag {
    char key[40]; /* "0x2a", or a GUID's 32 digits in the order that it is written in */
    Bytes data;
    Bytes text; /* the data without a final NUL if it is text; else `data` is NULL */
    bool is_cut;
} Tag;

typedef LIST_OF(Tag) Tags;

/* Replaces the list's content. In order of key. */
void object_tags(const Object *object, Tags *tags);

#endif
