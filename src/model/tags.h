/* Reads an object's tags: the data that a program attached to it under a key. The caller frees the
 * list's items, whose data belongs to the recording. */
#ifndef GPUNAMES_MODEL_TAGS_H
#define GPUNAMES_MODEL_TAGS_H

#include "model/process.h"

typedef struct Tag {
    char key[40]; /* "0x2a", or a GUID's 32 digits in the order that it is written in */
    Bytes data;
    /* The data without its final NUL if it is text. Otherwise `text.data` is NULL. */
    Bytes text;
    bool is_cut;
} Tag;

typedef LIST_OF(Tag) Tags;

/* Replaces the list's content with the object's tags, in order of key. */
void object_tags(const Object *object, Tags *tags);

#endif
