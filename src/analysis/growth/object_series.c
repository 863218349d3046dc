#include "analysis/growth/object_series.h"
#include "analysis/groups.h"
#include "base/hash.h"
#include "base/pattern.h"

enum {
    /* Past this many series, objects are told apart by their stacks alone. */
    MOST_NAMED_SERIES = 20000,
    RECENT_BITS = 8,
};

/* Objects with equal names mostly share one copy, whose address then finds their series. */
struct RecentSeries {
    const char *name;
    uint64_t origin;
    size_t number; /* It is the series' index plus one. */
};

static uint64_t origin_of(const Object *object) {
    return (uint64_t)object->process->number << 48 | (uint64_t)object->facts.stack << 16 |
           object->facts.type;
}

size_t series_find(SeriesKeys *series, const Object *object) {
    Text *key = &series->scratch;
    text_clear(key);
    if (object->name)
        pattern_append_wide(key, bytes_of(object->name));
    return interner_find(&series->keys, origin_of(object), must_string(key), key->length);
}

size_t series_find_nameless(const SeriesKeys *series, const Object *object) {
    return object->name && object->process->summary.count
               ? interner_find(&series->keys, origin_of(object), "*", 1)
               : NOT_FOUND;
}

static size_t find_or_add(SeriesKeys *series, const Object *object) {
    size_t index = series_find(series, object);
    if (index != NOT_FOUND)
        return index;
    return intern(&series->keys, origin_of(object), must_string(&series->scratch),
                  series->keys.keys.count < MOST_NAMED_SERIES ? series->scratch.length : 0);
}

size_t series_add(SeriesKeys *series, const Object *object) {
    if (!series->recent)
        series->recent = must_allocate((size_t)1 << RECENT_BITS, sizeof *series->recent);
    uint64_t origin = origin_of(object);
    struct RecentSeries *recent =
        &series->recent[hash_word((uintptr_t)object->name + origin) >> (64 - RECENT_BITS)];
    if (!recent->number || recent->name != object->name || recent->origin != origin)
        *recent = (struct RecentSeries){
            .name = object->name, .origin = origin, .number = find_or_add(series, object) + 1};
    return recent->number - 1;
}

void series_keys_free(SeriesKeys *series) {
    free(series->recent);
    interner_free(&series->keys);
    text_free(&series->scratch);
}

size_t series_merge(SeriesKeys *merged, const Object *object, bool by_stack) {
    Text *key = &merged->scratch;
    text_clear(key);
    if (!by_stack)
        group_key(object, MATCH_LINE, key);
    return intern(&merged->keys, by_stack ? origin_of(object) + 1 : 0, must_string(key),
                  key->length);
}

Object *series_member(const Object *object, uint64_t count, uint64_t bytes, Arena *arena) {
    Object *member = arena_take(arena, sizeof *member);
    *member = *object;
    member->summarized_count = count;
    member->facts.size = bytes;
    return member;
}
