/* A growing array of one type, which is safe to use inside other people's programs: when memory
 * runs out it says so, and never ends the process. base/containers.h has LIST_PUSH for the CLI,
 * which exits instead.
 *
 * A list's owner frees it with LIST_FREE. A list has no lock, so one thread may use it at a time.
 * The macros evaluate their arguments more than once, except for the item of LIST_APPEND. */
#ifndef GPUNAMES_BASE_LIST_H
#define GPUNAMES_BASE_LIST_H

#include <stdbool.h>
#include <stddef.h>
#include <stdlib.h>
#include <string.h>

/* A zeroed list is empty. Growing a list moves its items. If it cannot grow, it keeps its items,
 * sets `failed`, and takes no more until it is cleared, so a caller may check once, at the end. */
#define LIST_OF(type)                                                                              \
    struct {                                                                                       \
        type *items; /* NOLINT(bugprone-macro-parentheses) */                                      \
        size_t count, capacity;                                                                    \
        bool failed;                                                                               \
    }

/* For the macros below. Returns the items, moved to where `more` fit after the first `count`. If
 * memory runs out, sets `*failed` and returns them where they were. */
void *list_grow(void *items, size_t item_size, size_t count, size_t more, size_t *capacity,
                bool *failed);

#define LIST_ITEM_SIZE(list) sizeof(list).items[0] /* NOLINT(bugprone-sizeof-expression) */

/* Makes room for `more` items after those that the list has. Gives false if it could not. */
#define LIST_RESERVE(list, more)                                                                   \
    list_succeeded(!(list).failed &&                                                               \
                   ((size_t)(more) <= (list).capacity - (list).count ||                            \
                    ((list).items = list_grow((list).items, LIST_ITEM_SIZE(list), (list).count,    \
                                              more, &(list).capacity, &(list).failed),             \
                     !(list).failed)))

/* Appends one item, such as `(Point){.x = 1, .y = 2}`. Gives false if it could not. The item is
 * evaluated after the list has grown, and only if there is room for it. */
#define LIST_APPEND(list, ...)                                                                     \
    list_succeeded(LIST_RESERVE(list, 1) &&                                                        \
                   ((list).items[(list).count] = (__VA_ARGS__), (list).count++, true))

/* Appends `length` items from an array of the list's type that lies outside the list. The array may
 * be NULL if `length` is 0. Gives false, and appends none, if they do not all fit. */
#define LIST_APPEND_ALL(list, array, length)                                                       \
    list_succeeded(LIST_RESERVE(list, length) &&                                                   \
                   ((length) == 0 ||                                                               \
                    (memcpy((list).items + (list).count, array, LIST_ITEM_SIZE(list) * (length)),  \
                     (list).count += (length), true)))

/* Empties the list and forgets a failure, but keeps the memory for later items. */
#define LIST_CLEAR(list) ((void)((list).count = 0, (list).failed = false))

/* Frees the memory, and leaves an empty list that can be used again. */
#define LIST_FREE(list)                                                                            \
    ((void)(free((list).items), (list).items = NULL, (list).capacity = 0), LIST_CLEAR(list))

#define LIST_SORT(list, compare)                                                                   \
    ((list).count ? qsort((list).items, (list).count, LIST_ITEM_SIZE(list), compare) : (void)0)

/* The macros' results pass through this function so that a caller may ignore them with no warning
 * from the compiler. */
static inline bool list_succeeded(bool result) {
    return result;
}

#endif
