#include "analysis/difference.h"
#include "model/object.h"

/* Objects of one group with the same name and size. */
typedef struct Kind {
    size_t change;
    const Object *latest;
    uint64_t growth; /* It wraps, to subtract. */
} Kind;

typedef struct Matcher {
    Interner groups, names;
    LIST_OF(Kind) kinds;
    Text key;
} Matcher;

static void count_object(Difference *difference, Matcher *matcher, const Object *object, int side,
                         SiteMatch match) {
    text_clear(&matcher->key);
    group_key(object, match, &matcher->key);
    size_t group = intern(&matcher->groups, 0, must_string(&matcher->key), matcher->key.length);
    Change *change = group == difference->changes.count ? LIST_PUSH(difference->changes)
                                                        : &difference->changes.items[group];
    uint64_t size = object_size(object);
    uint64_t count = object_count(object);
    change->counts[side] += count;
    change->bytes[side] += size;
    size /= count;
    text_clear(&matcher->key);
    text_append(&matcher->key, &size, sizeof size);
    text_append_string(&matcher->key, object_best_name(object) ? object_best_name(object) : "");
    size_t index = intern(&matcher->names, group, must_string(&matcher->key), matcher->key.length);
    Kind *kind =
        index == matcher->kinds.count ? LIST_PUSH(matcher->kinds) : &matcher->kinds.items[index];
    *kind = (Kind){.change = group,
                   .latest = object,
                   .growth = kind->growth + (side == AFTER ? count : 0 - count)};
}

static int compare_changes(const void *left, const void *right) {
    const Change *a = left;
    const Change *b = right;
    if (growth(a->bytes) != growth(b->bytes))
        return COMPARE(growth(b->bytes), growth(a->bytes));
    if (growth(a->counts) != growth(b->counts))
        return COMPARE(growth(b->counts), growth(a->counts));
    return COMPARE(object_capture_id(a->changed.first), object_capture_id(b->changed.first));
}

/* The summary has no inferred names. An object that has one would not match its like there. A
 * shared block is named after whatever is largest in it, which changes while the block does not. */
static void forget_unmatched_inferred_names(const ObjectList sides[2]) {
    Interner types = {0};
    for (int side = BEFORE; side <= AFTER; side++) {
        for (size_t i = 0; i < sides[side].count; i++) {
            const Object *object = sides[side].items[i];
            if (object->summarized_count && !object->name)
                intern(&types, 0, object_type_name(object), strlen(object_type_name(object)));
        }
    }
    for (int side = BEFORE; side <= AFTER; side++) {
        for (size_t i = 0; i < sides[side].count; i++) {
            Object *object = sides[side].items[i];
            if (!object->inferred_name)
                continue;
            const char *type = object_type_name(object);
            if ((object_role(object) == CAPTURE_ROLE_MEMORY && !object_whole(object)) ||
                interner_find(&types, 0, type, strlen(type)) != NOT_FOUND)
                object->inferred_name = NULL;
        }
    }
    interner_free(&types);
}

void difference_make(Difference *difference, const ObjectList sides[2], SiteMatch match) {
    *difference = (Difference){0};
    Matcher matcher = {0};
    forget_unmatched_inferred_names(sides);
    for (int side = BEFORE; side <= AFTER; side++)
        for (size_t i = 0; i < sides[side].count; i++)
            count_object(difference, &matcher, sides[side].items[i], side, match);
    for (size_t i = matcher.kinds.count; i-- > 0;)
        if (matcher.kinds.items[i].growth)
            group_add(&difference->changes.items[matcher.kinds.items[i].change].changed,
                      matcher.kinds.items[i].latest, &difference->arena);
    size_t kept = 0;
    for (size_t i = 0; i < difference->changes.count; i++)
        if (growth(difference->changes.items[i].counts) ||
            growth(difference->changes.items[i].bytes))
            difference->changes.items[kept++] = difference->changes.items[i];
    difference->changes.count = kept;
    LIST_SORT(difference->changes, compare_changes);
    interner_free(&matcher.groups);
    interner_free(&matcher.names);
    free(matcher.kinds.items);
    text_free(&matcher.key);
}

void difference_free(Difference *difference) {
    free(difference->changes.items);
    arena_free(&difference->arena);
}
