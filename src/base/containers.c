#include "base/containers.h"
#include "base/hash.h"
#include "base/say.h"
#include "os/large_pages.h"

enum {
    ARENA_BLOCK_SIZE = 256 << 10
};

struct ArenaBlock {
    struct ArenaBlock *older;
    uint64_t content[];
};

struct IdEntry {
    uint64_t key;
    size_t index_plus_one;
};

_Noreturn void out_of_memory(void) {
    say("out of memory");
    exit(1);
}

void *must_allocate(size_t count, size_t size) {
    void *memory = calloc(count ? count : 1, size);
    if (!memory)
        out_of_memory();
    os_large_pages_prefer(memory, count * size);
    return memory;
}

const char *must_string(const Text *text) {
    if (text->failed)
        out_of_memory();
    return text_string(text);
}

void *list_make_room(void *items, size_t count, size_t *capacity, size_t item_size) {
    if (count == *capacity) {
        *capacity = count * 2 + 8;
        items = *capacity <= SIZE_MAX / item_size ? realloc(items, *capacity * item_size) : NULL;
        if (!items)
            out_of_memory();
        os_large_pages_prefer(items, *capacity * item_size);
    }
    memset((char *)items + count * item_size, 0, item_size);
    return items;
}

int compare_numbers(const void *left, const void *right) {
    return COMPARE(*(const uint64_t *)left, *(const uint64_t *)right);
}

void *arena_take(Arena *arena, size_t size) {
    size = (size + 7) & ~(size_t)7;
    if (!arena->newest || size > arena->capacity - arena->used) {
        size_t capacity = size > ARENA_BLOCK_SIZE ? size : ARENA_BLOCK_SIZE;
        struct ArenaBlock *block = malloc(sizeof *block + capacity);
        if (!block)
            out_of_memory();
        block->older = arena->newest;
        *arena = (Arena){.newest = block, .used = 0, .capacity = capacity};
    }
    arena->used += size;
    return (char *)arena->newest->content + arena->used - size;
}

char *arena_copy(Arena *arena, const void *bytes, size_t size) {
    char *copy = arena_take(arena, size + 1);
    if (size)
        memcpy(copy, bytes, size);
    copy[size] = '\0';
    return copy;
}

char *arena_string(Arena *arena, const char *string) {
    return string ? arena_copy(arena, string, strlen(string)) : NULL;
}

char *arena_printf(Arena *arena, const char *format, ...) {
    Text text = {0};
    va_list arguments;
    va_start(arguments, format);
    text_vprintf(&text, format, arguments);
    va_end(arguments);
    char *copy = arena_copy(arena, must_string(&text), text.length);
    text_free(&text);
    return copy;
}

void arena_free(Arena *arena) {
    for (struct ArenaBlock *block = arena->newest, *older; block; block = older) {
        older = block->older;
        free(block);
    }
    *arena = (Arena){0};
}

static struct IdEntry *probe(const IdMap *map, uint64_t key) {
    /* Object ids are mostly consecutive. Keeping each 64 of them next to each other in the table
     * saves most cache misses. */
    size_t at = (size_t)(hash_word(key >> 6) >> 24) + (size_t)(key & 63);
    for (;; at += 67) {
        struct IdEntry *entry = &map->entries[at & (map->capacity - 1)];
        if (!entry->index_plus_one || entry->key == key)
            return entry;
    }
}

size_t id_map_find(const IdMap *map, uint64_t key) {
    return map->count ? probe(map, key)->index_plus_one - 1 : NOT_FOUND;
}

size_t id_map_add(IdMap *map, uint64_t key, size_t index) {
    if (map->count * 2 >= map->capacity) {
        size_t capacity = map->capacity ? map->capacity * 2 : 64;
        IdMap larger = {.entries = must_allocate(capacity, sizeof *map->entries),
                        .count = map->count,
                        .capacity = capacity};
        for (size_t i = 0; i < map->capacity; i++)
            if (map->entries[i].index_plus_one)
                *probe(&larger, map->entries[i].key) = map->entries[i];
        free(map->entries);
        *map = larger;
    }
    struct IdEntry *entry = probe(map, key);
    if (!entry->index_plus_one) {
        *entry = (struct IdEntry){key, index + 1};
        map->count++;
    }
    return entry->index_plus_one - 1;
}

void id_map_free(IdMap *map) {
    free(map->entries);
    *map = (IdMap){0};
}

/* A key whose hash is taken by another key uses the next higher hash. On return, `hash` is the one
 * that the key has, or a free one if the key is new. */
static size_t find_key(const Interner *interner, Interned wanted, uint64_t *hash) {
    for (*hash = hash_bytes(wanted.text, wanted.length) ^ hash_word(wanted.number);; ++*hash) {
        size_t index = id_map_find(&interner->by_hash, *hash);
        if (index == NOT_FOUND)
            return NOT_FOUND;
        const Interned *key = &interner->keys.items[index];
        if (key->number == wanted.number && key->length == wanted.length &&
            (wanted.length == 0 || memcmp(key->text, wanted.text, wanted.length) == 0))
            return index;
    }
}

size_t interner_find(const Interner *interner, uint64_t number, const char *text, size_t length) {
    uint64_t hash;
    return find_key(interner, (Interned){.number = number, .text = text, .length = length}, &hash);
}

size_t intern(Interner *interner, uint64_t number, const char *text, size_t length) {
    Interned key = {.number = number, .text = text, .length = length};
    uint64_t hash;
    size_t index = find_key(interner, key, &hash);
    if (index != NOT_FOUND)
        return index;
    key.text = arena_copy(&interner->arena, text, length);
    *LIST_PUSH(interner->keys) = key;
    return id_map_add(&interner->by_hash, hash, interner->keys.count - 1);
}

void interner_free(Interner *interner) {
    free(interner->keys.items);
    id_map_free(&interner->by_hash);
    arena_free(&interner->arena);
    *interner = (Interner){0};
}
