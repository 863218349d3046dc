/* Objects that are alike: of one type, from one call site, with names of one pattern. */
#ifndef GPUNAMES_ANALYSIS_GROUPS_H
#define GPUNAMES_ANALYSIS_GROUPS_H

#include "model/process.h"
#include "model/stacks.h"

typedef struct Group {
    const Object *first;
    uint64_t count;
    uint64_t bytes;
    /* The name that all share, or the narrowest pattern; NULL for unnamed objects. */
    const char *pattern;
    bool is_inferred;
    /* So many views and allocations go with its resources. They are not in `count`. */
    uint64_t views, allocations;
    ObjectList members; /* Only groups_make() lists them. */
} Group;

typedef struct Groups {
    LIST_OF(Group) list; /* largest first */
    Arena arena;
} Groups;

/* A view, and memory that one resource has to itself, go with their resource if that is listed. */
void groups_make(Groups *groups, const ObjectList *objects);
void groups_free(Groups *groups);

typedef enum SiteMatch {
    MATCH_LINE,
    MATCH_FUNCTION, /* for two builds, whose lines differ */
} SiteMatch;

/* Appends what tells one place in the code from another, and nothing for NULL. */
void symbol_key(const Symbol *site, SiteMatch match, Text *key);
/* Appends the object's type and site. */
void group_site_key(const Object *object, SiteMatch match, Text *key);
/* Appends what objects of one group have in common: those two, and their names' pattern. */
void group_key(const Object *object, SiteMatch match, Text *key);
/* Counts the object into a group that is zeroed or has its key. */
void group_add(Group *group, const Object *object, Arena *arena);
void group_add_part(Group *group, const Object *part, uint64_t count);
/* " + view, memory" or the like, or "". */
const char *group_parts_text(const Group *group);

/* Returns the resource that a view shows or that has an allocation to itself, else NULL. */
const Object *object_whole(const Object *part);

#endif
