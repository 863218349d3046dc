#include "analysis/groups.h"
#include "base/pattern.h"
#include "model/kinds.h"
#include "model/object.h"
#include "model/stacks.h"

void symbol_key(const Symbol *site, SiteMatch match, Text *key) {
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
}

void group_site_key(const Object *object, SiteMatch match, Text *key) {
    text_append(key, object_type_name(object), strlen(object_type_name(object)) + 1);
    symbol_key(object_site(object), match, key);
}

void group_key(const Object *object, SiteMatch match, Text *key) {
    group_site_key(object, match, key);
    text_append(key, object->name ? "n" : "i", 1);
    if (object_best_name(object))
        pattern_append_wide(key, bytes_of(object_best_name(object)));
    else if (object_kind(object))
        text_append(key, object_kind(object), strlen(object_kind(object)) + 1);
}

const Object *object_whole(const Object *part) {
    /* Drivers round an allocation up by about this much. */
    const uint64_t slack = 64 << 10;
    CaptureRelative source;
    CaptureRole role = object_role(part);
    if ((role != CAPTURE_ROLE_VIEW && role != CAPTURE_ROLE_MEMORY) ||
        object_has(part, CAPTURE_OBJECT_SHARED) ||
        !object_attribute(part, CAPTURE_BLOCK_SOURCE, &source, sizeof source))
        return NULL;
    const Object *whole = process_object(part->process, source.id);
    if (!whole ||
        (object_role(whole) != CAPTURE_ROLE_BUFFER && object_role(whole) != CAPTURE_ROLE_IMAGE))
        return NULL;
    return role == CAPTURE_ROLE_VIEW || object_size(part) / 2 <= object_size(whole) + slack ? whole
                                                                                            : NULL;
}

void group_add_part(Group *group, const Object *part, uint64_t count) {
    *(object_role(part) == CAPTURE_ROLE_VIEW ? &group->views : &group->allocations) += count;
}

const char *group_parts_text(const Group *group) {
    if (group->allocations)
        return group->views ? " + view, memory" : " + memory";
    return group->views ? " + view" : "";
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
            text_clear(&first);
            pattern_append_wide(&first, bytes_of(group->pattern));
        }
        /* Only growth puts names together that have nothing in common. */
        if (strcmp(must_string(&own), must_string(&first)) != 0) {
            text_clear(&own);
            text_append_string(&own, "*");
        }
        if (strcmp(must_string(&own), group->pattern) != 0)
            group->pattern = arena_string(arena, must_string(&own));
    }
    text_free(&own);
    text_free(&first);
}

void group_add(Group *group, const Object *object, Arena *arena) {
    const char *name = object_best_name(object);
    if (!group->first) {
        group->first = object;
        group->pattern = name;
        group->is_inferred = !object->name;
    } else if (name && group->pattern && strcmp(name, group->pattern) != 0) {
        widen(group, name, arena);
    }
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

/* Maps the id of each resource in the list that some listed object is a part of. */
static void find_listed_wholes(const ObjectList *objects, IdMap *listed) {
    IdMap wanted = {0};
    for (size_t i = 0; i < objects->count; i++) {
        const Object *whole = object_whole(objects->items[i]);
        if (whole)
            id_map_add(&wanted, object_capture_id(whole), i);
    }
    for (size_t i = 0; wanted.count && i < objects->count; i++)
        if (id_map_find(&wanted, object_capture_id(objects->items[i])) != NOT_FOUND)
            id_map_add(listed, object_capture_id(objects->items[i]), i);
    id_map_free(&wanted);
}

void groups_make(Groups *groups, const ObjectList *objects) {
    *groups = (Groups){0};
    Interner keys = {0};
    Text key = {0};
    IdMap wholes = {0};
    find_listed_wholes(objects, &wholes);
    for (size_t i = 0; i < objects->count; i++) {
        Object *object = objects->items[i];
        const Object *whole = wholes.count ? object_whole(object) : NULL;
        bool is_part = whole && id_map_find(&wholes, object_capture_id(whole)) != NOT_FOUND;
        text_clear(&key);
        group_key(is_part ? whole : object, MATCH_LINE, &key);
        size_t index = intern(&keys, 0, must_string(&key), key.length);
        Group *group =
            index == groups->list.count ? LIST_PUSH(groups->list) : &groups->list.items[index];
        if (is_part) {
            group_add_part(group, object, 1);
        } else {
            group_add(group, object, &groups->arena);
            *LIST_PUSH(group->members) = object;
        }
    }
    LIST_SORT(groups->list, compare_groups);
    id_map_free(&wholes);
    text_free(&key);
    interner_free(&keys);
}

void groups_free(Groups *groups) {
    for (size_t i = 0; i < groups->list.count; i++)
        free(groups->list.items[i].members.items);
    free(groups->list.items);
    arena_free(&groups->arena);
}
