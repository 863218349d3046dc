/* Lists, arenas and maps for the tool's side, where running out of memory ends the command. */
#ifndef GPUNAMES_BASE_CONTAINERS_H
#define GPUNAMES_BASE_CONTAINERS_H

#include "base/list.h"
#include "os/text.h"

#include <stdlib.h>
#include <string.h>

_Noreturn void out_of_memory(void);
/* Zeroed, and never NULL. */
void *must_allocate(size_t count, size_t size);
/* The text, whole. */
const char *must_string(const Text *text);

/* For LIST_PUSH. Returns the items, moved if need be, with a zeroed one after them. */
void *list_make_room(void *items, size_t count, size_t *capacity, size_t item_size);

/* Appends a zeroed item to a list of base/list.h, and gives its address. The items may move. */
#define LIST_PUSH(list)                                                                            \
    ((list).items =                                                                                \
         list_make_room((list).items, (list).count, &(list).capacity, sizeof(list).items[0]),      \
     &(list).items[(list).count++])

#define COMPARE(left, right) (((left) > (right)) - ((left) < (right)))

/* For sorting uint64_t, smallest first. */
int compare_numbers(const void *left, const void *right);

/* Memory that is freed all at once. Zero is empty. */
typedef struct Arena {
    struct ArenaBlock *newest;
    size_t used, capacity;
} Arena;

/* Not zeroed; aligned to 8. */
void *arena_take(Arena *arena, size_t size);
/* Copies the bytes and adds a NUL. */
char *arena_copy(Arena *arena, const void *bytes, size_t size);
char *arena_string(Arena *arena, const char *string);
char *arena_printf(Arena *arena, const char *format, ...) OS_PRINTF(2, 3);
void arena_free(Arena *arena);

#define NOT_FOUND SIZE_MAX

/* From a number to an index. Zero is empty. */
typedef struct IdMap {
    struct IdEntry *entries;
    size_t count, capacity;
} IdMap;

size_t id_map_find(const IdMap *map, uint64_t key);
/* Returns the index that the key has: `index`, if it had none. */
size_t id_map_add(IdMap *map, uint64_t key, size_t index);
void id_map_free(IdMap *map);

/* Numbers distinct pairs of a number and a text from 0, in the order that they are met. */
typedef struct Interned {
    uint64_t number;
    const char *text;
    size_t length;
} Interned;

typedef struct Interner {
    LIST_OF(Interned) keys;
    IdMap by_hash;
    Arena arena;
} Interner;

/* A new key's index is the count of keys from before. */
size_t intern(Interner *interner, uint64_t number, const char *text, size_t length);
/* NOT_FOUND for a key that it does not have. */
size_t interner_find(const Interner *interner, uint64_t number, const char *text, size_t length);
void interner_free(Interner *interner);

#endif
