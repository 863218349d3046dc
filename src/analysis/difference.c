#include "analysis/difference.h"
#include "model/object.h"

/* Objects of one group with the same name and size. */
typedef struct Kind {
    size_t change;
    const Object *latest;
    uint64_t growth; /* It wraps, to subtract. */
} Kind;

typedef struct Members {
    ObjectList sides[2];
} Members;

typedef struct Matcher {
    Interner groups, names;
    LIST_OF(Kind) kinds;
    LIST_OF(Members) members; /* These are in the order of the changes. */
    Interner nameless_stacks; /* These are keys of the stacks whose names the summary lacks. */
    IdMap is_nameless;        /* This caches that, by stack and type. */
    SiteMatch match;
    Text key;
} Matcher;

static void make_stack_key(Matcher *matcher, const Object *object) {
    text_clear(&matcher->key);
    text_append_string(&matcher->key, object_type_name(object));
    callers_key(object, matcher->match, &matcher->key);
}

/* Any name of its stack may be in a summary's group "*", and would seem to have come or gone. */
static void find_nameless_stacks(Matcher *matcher, const ObjectList *objects) {
    for (size_t i = 0; i < objects->count; i++) {
        const Object *object = objects->items[i];
        if (!object->summarized_count || !object->name || strcmp(object->name, "*") != 0)
            continue;
        make_stack_key(matcher, object);
        intern(&matcher->nameless_stacks, 0, must_string(&matcher->key), matcher->key.length);
    }
}

static bool has_nameless_stack(Matcher *matcher, const Object *object) {
    if (!matcher->nameless_stacks.keys.count || !object->name)
        return false;
    /* Each stack has its own site, and an address leaves its highest bits free. */
    uint64_t origin = (uintptr_t)object_site(object) ^ (uint64_t)object->facts.type << 48;
    size_t known = id_map_find(&matcher->is_nameless, origin);
    if (known != NOT_FOUND)
        return known;
    make_stack_key(matcher, object);
    size_t found = interner_find(&matcher->nameless_stacks, 0, must_string(&matcher->key),
                                 matcher->key.length);
    return id_map_add(&matcher->is_nameless, origin, found != NOT_FOUND);
}

static size_t find_change(Difference *difference, Matcher *matcher, const Object *object) {
    bool is_nameless = has_nameless_stack(matcher, object);
    text_clear(&matcher->key);
    (is_nameless ? group_site_key : group_key)(object, matcher->match, &matcher->key);
    size_t index = intern(&matcher->groups, 0, must_string(&matcher->key), matcher->key.length);
    if (index >= difference->changes.count) {
        *LIST_PUSH(difference->changes) = (Change){0};
        *LIST_PUSH(matcher->members) = (Members){0};
    }
    return index;
}

static void count_object(Difference *difference, Matcher *matcher, Object *object, int side) {
    size_t group = find_change(difference, matcher, object);
    Change *change = &difference->changes.items[group];
    *LIST_PUSH(matcher->members.items[group].sides[side]) = object;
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
    Matcher matcher = {.match = match};
    forget_unmatched_inferred_names(sides);
    for (int side = BEFORE; side <= AFTER; side++)
        find_nameless_stacks(&matcher, &sides[side]);
    for (int side = BEFORE; side <= AFTER; side++)
        for (size_t i = 0; i < sides[side].count; i++)
            count_object(difference, &matcher, sides[side].items[i], side);
    for (size_t i = matcher.kinds.count; i-- > 0;)
        if (matcher.kinds.items[i].growth)
            group_add(&difference->changes.items[matcher.kinds.items[i].change].changed,
                      matcher.kinds.items[i].latest, &difference->arena);
    size_t kept = 0;
    for (size_t i = 0; i < matcher.members.count; i++) {
        Change *change = &difference->changes.items[i];
        ObjectList *members = matcher.members.items[i].sides;
        if (growth(change->counts) || growth(change->bytes)) {
            callers_make_of_change(&change->callers, &members[BEFORE], &members[AFTER], match);
            difference->changes.items[kept++] = *change;
        }
        free(members[BEFORE].items);
        free(members[AFTER].items);
    }
    difference->changes.count = kept;
    LIST_SORT(difference->changes, compare_changes);
    interner_free(&matcher.groups);
    interner_free(&matcher.names);
    interner_free(&matcher.nameless_stacks);
    id_map_free(&matcher.is_nameless);
    free(matcher.members.items);
    free(matcher.kinds.items);
    text_free(&matcher.key);
}

void difference_free(Difference *difference) {
    for (size_t i = 0; i < difference->changes.count; i++)
        callers_free(&difference->changes.items[i].callers);
    free(difference->changes.items);
    arena_free(&difference->arena);
}
