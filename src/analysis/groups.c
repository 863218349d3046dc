#include "analysis/groups.h"
#include "model/object.h"
#include "model/stacks.h"

#define DIGITS "0123456789"

/* Appends the name with a star for each number: decimal, or hexadecimal after "0x". */
static void append_without_numbers(Text *text, const char *name, size_t length) {
    for (const char *at = name, *end = name + length; at < end;) {
        size_t plain = strcspn(at, DIGITS);
        plain = plain < (size_t)(end - at) ? plain : (size_t)(end - at);
        text_append(text, at, plain);
        at += plain;
        if (at == end)
            break;
        at += strncmp(at, "0x", 2) == 0 ? 2 + strspn(at + 2, DIGITS "abcdefABCDEF")
                                        : strspn(at, DIGITS);
        text_append(text, "*", 1);
    }
}

/* The last part of a hierarchical name is left out as well. */
static void append_wide_pattern(Text *text, const char *name) {
    const char *slash = strrchr(name, '/');
    append_without_numbers(text, name, slash ? (size_t)(slash - name) : strlen(name));
    if (slash)
        text_append_string(text, "/*");
}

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
        append_wide_pattern(key, object_best_name(object));
}

/* From the name itself, to the name without numbers, to the wide pattern. */
static void widen(Group *group, const char *name, Arena *arena) {
    Text own = {0};
    Text first = {0};
    append_without_numbers(&own, name, strlen(name));
    if (strcmp(must_string(&own), group->pattern) != 0) {
        append_without_numbers(&first, group->pattern, strlen(group->pattern));
        if (strcmp(must_string(&own), must_string(&first)) != 0) {
            text_clear(&own);
            append_wide_pattern(&own, name);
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
    group->count++;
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
    }
    LIST_SORT(groups->list, compare_groups);
    text_free(&key);
    interner_free(&keys);
}

void groups_free(Groups *groups) {
    free(groups->list.items);
    arena_free(&groups->arena);
}
