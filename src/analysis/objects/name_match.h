/* Whether a user's glob matches the name of an object, which may stand for a summary's group and so
 * have a pattern for its name. */
#ifndef GPUNAMES_ANALYSIS_OBJECTS_NAME_MATCH_H
#define GPUNAMES_ANALYSIS_OBJECTS_NAME_MATCH_H

#include "model/process.h"

typedef enum Match {
    MATCH_NO,
    MATCH_UNKNOWN, /* The group has given up what would tell, and may have no such member. */
    MATCH_SOME,    /* It depends on the numbers in its members' names. */
    MATCH_YES,
} Match;

/* `name` is the object's own or its inferred one, or NULL. */
Match name_match(const char *glob, const Object *object, const char *name);

#endif
