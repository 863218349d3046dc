#include "analysis/groups.h"
#include "base/pattern.h"
#include "model/object.h"
#include "model/stacks.h"

void group_key(const Object *object, SiteMatch match, Text *key) {
    const Symbol *site = object_site(object);
    text_append(key, object_type_name(object), strlen(object_type_name(object)) + 1);
    /* Lines and offsets are copied as they are: there may be a million keys to make. */
    if (site && site->function && match == MATCH_FUNCTION) {
        text_append(key, site->function, strlen(site->function) + 1);
    } else if (site && site->file) {
        const char *file = path_base_name(site->file);
        text_append(key, file, strlen(file) + 1);
        text_append(key, &site->line, sizeof site->line);
    } else if (site) {
        const char *module = site->module ? path_base_name(site->module) : "";
        text_append(key, module, strlen(module) + 1);
        text_append(key, &site->offset, sizeof site->offset);
    }
    text_append(key, object->name ? "n" : "i", 1);
    if (object_best_name(object))
        pattern_append_wide(key, bytes_of(object_best_name(object)));
}

/* From the name itself, to the name without numbers, to the wide pattern. */
static void widen(Group *group, const char *name, Arena *arena) {
    Text own = {0};
    Text first = {0};
    pattern_append(&own, bytes_of(name));
    if (strcmp(must_string(&own), group->pattern) != 0) {
        pattern_append(&first, bytes_of(group->pattern));
        if (strcmp(must_string(&own), must_string(&first)) != 0) {
            text_clear(&own);
            pattern_append_wide(&own, bytes_of(name));
        }
        if (strcmp(must_string(&own), group->pattern) != 0)
            group->pattern = arena_string(arena, must_string(&own));
    }
    text_free(&own);
    text_free(&first);
}

void group_add(Group *group, const Object *object, Arena *arena) {
    const char *name = object_best_name(object);
    if (!group->first)
        *group = (Group){object, .pattern = name, .is_inferred = !object->name};
    else if (name && group->pattern && strcmp(name, group->pattern) != 0)
        widen(group, name, arena);
    group->count += object_count(object);
    group->bytes += object_size(object);
}

static int compare_groups(const void *left, const void *right) {
    const Group *a = left;
    const Group *b = right;
    if (a->bytes != b->bytes)
        return COMPARE(b->bytes, a->bytes);
    if (a->count != b->count)
        return COMPARE(b->count, a->count);
    return COMPARE(object_capture_id(a->first), object_capture_id(b->first));
}

void groups_make(Groups *groups, const ObjectList *objects) {
    *groups = (Groups){0};
    Interner keys = {0};
    Text key = {0};
    for (size_t i = 0; i < objects->count; i++) {
        text_clear(&key);
        group_key(objects->items[i], MATCH_LINE, &key);
        size_t index = intern(&keys, 0, must_string(&key), key.length);
        Group *group =
            index == groups->list.count ? LIST_PUSH(groups->list) : &groups->list.items[index];
        group_add(group, objects->items[i], &groups->arena);
        *LIST_PUSH(group->members) = objects->items[i];
    }
    LIST_SORT(groups->list, compare_groups);
    text_free(&key);
    interner_free(&keys);
}

void groups_free(Groups *groups) {
    for (size_t i = 0; i < groups->list.count; i++)
        free(groups->list.items[i].members.items);
    free(groups->list.items);
    arena_free(&groups->arena);
}
