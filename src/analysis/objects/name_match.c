#include "analysis/objects/name_match.h"
#include "base/glob.h"
#include "model/object.h"

/* A star in a group's name stands for a number, or at its end for anything. */
Match name_match(const char *glob, const Object *object, const char *name) {
    name = name ? name : "";
    bool matches = glob_matches(glob, name);
    if (!object->summarized_count || !*glob || !strchr(name, '*'))
        return matches ? MATCH_YES : MATCH_NO;
    size_t fixed = strcspn(name, "*");
    size_t literal = strcspn(glob, "*?[\\");
    if (strncmp(glob, name, literal < fixed ? literal : fixed) != 0)
        return MATCH_NO;
    if (literal <= fixed && strcmp(glob + literal, "*") == 0)
        return MATCH_YES;
    size_t length = strlen(name);
    if (length == 1 || strcmp(name + length - 2, "/*") == 0)
        return MATCH_UNKNOWN;
    return strpbrk(glob, "0123456789?[") ? MATCH_SOME : matches ? MATCH_YES : MATCH_NO;
}
