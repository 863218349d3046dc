#include "analysis/growth/object_series.h"
#include "analysis/groups.h"
#include "base/pattern.h"

enum {
    /* Past this many series, objects are told apart by their stacks alone. */
    MOST_NAMED_SERIES = 20000,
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

size_t series_add(SeriesKeys *series, const Object *object) {
    size_t index = series_find(series, object);
    if (index != NOT_FOUND)
        return index;
    return intern(&series->keys, origin_of(object), must_string(&series->scratch),
                  series->keys.keys.count < MOST_NAMED_SERIES ? series->scratch.length : 0);
}

void series_keys_free(SeriesKeys *series) {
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
