/* Arenas, maps and list operations for the CLI. When memory runs out they end the process, so code
 * that is loaded into programs must not use them; base/list.h is for that. A container's owner
 * frees it. Containers have no lock, so one thread may use each at a time. */
#ifndef GPUNAMES_BASE_CONTAINERS_H
#define GPUNAMES_BASE_CONTAINERS_H

#include "base/list.h"
#include "os/text.h"

#include <stdlib.h>
#include <string.h>

_Noreturn void out_of_memory(void);
/* Returns zeroed memory for the caller to free, and never NULL. */
void *must_allocate(size_t count, size_t size);
/* Returns the text as a string, or exits if part of it was lost for lack of memory. */
const char *must_string(const Text *text);

/* For LIST_PUSH. Returns the items, moved if need be, with a zeroed one after them. */
void *list_make_room(void *items, size_t count, size_t *capacity, size_t item_size);

/* Appends a zeroed item to a list of base/list.h, and gives its address. The items may move. */
#define LIST_PUSH(list)                                                                            \
    ((list).items =                                                                                \
         list_make_room((list).items, (list).count, &(list).capacity, sizeof(list).items[0]),      \
     &(list).items[(list).count++])

#define COMPARE(left, right) (((left) > (right)) - ((left) < (right)))

/* A qsort() comparison for uint64_t, smallest first. */
int compare_numbers(const void *left, const void *right);

/* An arena hands out memory that is freed all at once. A zeroed arena is empty. */
typedef struct Arena {
    struct ArenaBlock *newest;
    size_t used, capacity;
} Arena;

/* Returns memory that is aligned to 8 bytes and is not zeroed. */
void *arena_take(Arena *arena, size_t size);
/* Copies the bytes and adds a NUL. */
char *arena_copy(Arena *arena, const void *bytes, size_t size);
char *arena_string(Arena *arena, const char *string);
char *arena_printf(Arena *arena, const char *format, ...) OS_PRINTF(2, 3);
void arena_free(Arena *arena);

#define NOT_FOUND SIZE_MAX

/* A hash map from a number to an index into some list. A zeroed map is empty. */
typedef struct IdMap {
    struct IdEntry *entries;
    size_t count, capacity;
} IdMap;

/* Returns NOT_FOUND for a key that the map does not have. */
size_t id_map_find(const IdMap *map, uint64_t key);
/* Adds the key with `index` unless the map has it already. Returns the key's index either way. */
size_t id_map_add(IdMap *map, uint64_t key, size_t index);
void id_map_free(IdMap *map);

/* An interner gives each distinct key an index, counting from 0 in the order that the keys are met.
 * A key is a number and a text together. The interner keeps its own copy of the text. */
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

/* Returns the key's index. For a new key, that equals the count of keys before the call. */
size_t intern(Interner *interner, uint64_t number, const char *text, size_t length);
/* Returns NOT_FOUND for a key that the interner does not have. */
size_t interner_find(const Interner *interner, uint64_t number, const char *text, size_t length);
void interner_free(Interner *interner);

#endif
