#include "analysis/callers.h"
#include "model/object.h"

/* The objects of one stack, and how far out it has been followed. */
typedef struct Walk {
    const Symbol *at, *end; /* `at` is NULL once it has ended. */
    uint64_t count, bytes;
} Walk;

typedef LIST_OF(Walk) Walks;

/* `at` is NULL for an object without a stack. */
static Walk start_walk(const Object *object) {
    size_t depth;
    const Symbol *stack = object_stack(object, &depth);
    return stack ? (Walk){.at = object_site(object), .end = stack + depth} : (Walk){0};
}

static Walks start_walks(const ObjectList *objects) {
    Walks walks = {0};
    IdMap by_stack = {0};
    for (size_t i = 0; i < objects->count; i++) {
        const Object *object = objects->items[i];
        Walk start = start_walk(object);
        if (!start.at)
            continue;
        size_t index = id_map_add(&by_stack, (uintptr_t)start.end, walks.count);
        if (index >= walks.count)
            *LIST_PUSH(walks) = start;
        walks.items[index].count += object_count(object);
        walks.items[index].bytes += object_size(object);
    }
    id_map_free(&by_stack);
    return walks;
}

bool caller_is_passed_over(const Symbol *caller) {
    const Symbol *callee = caller - 1;
    /* GCC describes a function that it has split in two as inlined into itself. */
    bool repeats_callee = callee->is_inlined && callee->function && caller->function &&
                          strcmp(callee->function, caller->function) == 0;
    return caller->is_wrapper || caller->is_library_internal || repeats_callee;
}

static void step_outward(Walk *walk) {
    bool is_main = walk->at->function && strcmp(walk->at->function, "main") == 0;
    do
        walk->at++;
    while (walk->at < walk->end && caller_is_passed_over(walk->at));
    if (is_main || walk->at == walk->end)
        walk->at = NULL;
}

static void append_rest(Walk walk, SiteMatch match, Text *key) {
    for (; walk.at; step_outward(&walk))
        symbol_key(walk.at, match, key);
}

void callers_key(const Object *object, SiteMatch match, Text *key) {
    append_rest(start_walk(object), match, key);
}

/* Copies of one line that were inlined in several places have one identity. */
static void identify(const Symbol *symbol, Text *identity) {
    text_clear(identity);
    symbol_describe_place(symbol, identity);
    if (symbol && symbol->function)
        text_append_string(identity, symbol->function);
}

/* Takes every walk one caller further, and counts them by that caller's place. */
static void count_next_callers(Callers *callers, Walks *walks, SiteMatch match) {
    Interner places = {0};
    Text place = {0};
    callers->split.count = 0;
    for (size_t i = 0; i < walks->count; i++) {
        Walk *walk = &walks->items[i];
        step_outward(walk);
        identify(walk->at, &place);
        if (match == MATCH_FUNCTION) {
            text_clear(&place);
            symbol_key(walk->at, match, &place);
        }
        size_t index = intern(&places, 0, must_string(&place), place.length);
        if (index == callers->split.count)
            *LIST_PUSH(callers->split) = (Caller){.symbol = walk->at, .order = index};
        callers->split.items[index].count += walk->count;
        callers->split.items[index].bytes += walk->bytes;
    }
    text_free(&place);
    interner_free(&places);
}

static int compare_callers(const void *left, const void *right) {
    const Caller *a = left;
    const Caller *b = right;
    if (a->bytes != b->bytes)
        return COMPARE((int64_t)b->bytes, (int64_t)a->bytes);
    return a->count != b->count ? COMPARE((int64_t)b->count, (int64_t)a->count)
                                : COMPARE(a->order, b->order);
}

/* It frees the walks. */
static void follow(Callers *callers, Walks walks, SiteMatch match) {
    *callers = (Callers){0};
    count_next_callers(callers, &walks, match);
    while (callers->split.count == 1 && callers->split.items[0].symbol) {
        *LIST_PUSH(callers->shared) = callers->split.items[0].symbol;
        count_next_callers(callers, &walks, match);
    }
    if (callers->split.count == 1)
        callers->split.count = 0;
    LIST_SORT(callers->split, compare_callers);
    free(walks.items);
}

void callers_make(Callers *callers, const ObjectList *objects) {
    follow(callers, start_walks(objects), MATCH_LINE);
}

/* Two captures number their stacks differently, so stacks are matched by their frames. */
static void add_walks(Walks *sums, Interner *keys, const ObjectList *objects, bool subtracts,
                      SiteMatch match) {
    Walks walks = start_walks(objects);
    Text key = {0};
    for (size_t i = 0; i < walks.count; i++) {
        Walk walk = walks.items[i];
        text_clear(&key);
        append_rest(walk, match, &key);
        size_t index = intern(keys, 0, must_string(&key), key.length);
        if (index >= sums->count)
            *LIST_PUSH(*sums) = (Walk){.at = walk.at, .end = walk.end};
        sums->items[index].count += subtracts ? 0 - walk.count : walk.count;
        sums->items[index].bytes += subtracts ? 0 - walk.bytes : walk.bytes;
    }
    text_free(&key);
    free(walks.items);
}

void callers_make_of_change(Callers *callers, const ObjectList *before, const ObjectList *after,
                            SiteMatch match) {
    Walks sums = {0};
    Interner keys = {0};
    /* The later side comes first, so that its lines are the ones shown. */
    add_walks(&sums, &keys, after, false, match);
    add_walks(&sums, &keys, before, true, match);
    interner_free(&keys);
    size_t kept = 0;
    for (size_t i = 0; i < sums.count; i++)
        if (sums.items[i].count || sums.items[i].bytes)
            sums.items[kept++] = sums.items[i];
    sums.count = kept;
    follow(callers, sums, match);
    kept = 0;
    for (size_t i = 0; i < callers->split.count; i++)
        if (callers->split.items[i].count || callers->split.items[i].bytes)
            callers->split.items[kept++] = callers->split.items[i];
    callers->split.count = kept;
}

Caller callers_from(const Callers *callers, size_t first) {
    Caller sum = {0};
    for (size_t i = first; i < callers->split.count; i++) {
        sum.count += callers->split.items[i].count;
        sum.bytes += callers->split.items[i].bytes;
    }
    return sum;
}

const Symbol *object_caller(const Object *object) {
    Walk walk = start_walk(object);
    if (walk.at)
        step_outward(&walk);
    return walk.at;
}

/* Returns false if the object has no stack. */
static bool identify_site_and_caller(const Object *object, Text identities[2]) {
    if (!object_site(object))
        return false;
    identify(object_site(object), &identities[0]);
    identify(object_caller(object), &identities[1]);
    return true;
}

bool site_has_several_callers(const Object *object) {
    Text own[2] = {{0}};
    Text theirs[2] = {{0}};
    if (!identify_site_and_caller(object, own))
        return false;
    const Process *process = object->process;
    IdMap seen = {0};
    bool has_several = false;
    for (size_t i = 0; i < process->objects.count && !has_several; i++) {
        const Object *other = &process->objects.items[i];
        has_several = other->facts.type == object->facts.type && other->facts.stack &&
                      id_map_add(&seen, other->facts.stack, i) == i &&
                      identify_site_and_caller(other, theirs) &&
                      strcmp(must_string(&own[0]), must_string(&theirs[0])) == 0 &&
                      strcmp(must_string(&own[1]), must_string(&theirs[1])) != 0;
    }
    id_map_free(&seen);
    for (size_t i = 0; i < 2; i++) {
        text_free(&own[i]);
        text_free(&theirs[i]);
    }
    return has_several;
}

void callers_free(Callers *callers) {
    free(callers->shared.items);
    free(callers->split.items);
}
