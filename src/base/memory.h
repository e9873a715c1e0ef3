// Allocation that either succeeds or ends the program. Release with free().
#pragma once

#include <stddef.h>

#define COUNT_OF(array) (sizeof(array) / sizeof((array)[0]))

// Zeroed.
void *allocate(size_t count, size_t size) __attribute__((returns_nonnull));
// Zeroed, and aligned for the widest vectors.
void *allocate_aligned(size_t count, size_t size) __attribute__((returns_nonnull));
void *reallocate(void *block, size_t count, size_t size) __attribute__((returns_nonnull));
char *copy_string(const char *string) __attribute__((returns_nonnull));

// Returns `block` with room for `needed` items, grown geometrically. New items are not zeroed.
static inline void *reserve(void *block, size_t *capacity, size_t needed, size_t size) {
    if (block && needed <= *capacity) {
        return block;
    }
    *capacity = needed + needed / 8 + 16;
    return reallocate(block, *capacity, size);
}

// Before a local variable: frees it when its block ends. It is for a pointer, or for a struct that
// begins with its only one, as a LIST and a Text do.
#define SCOPED __attribute__((cleanup(free_scoped)))
void free_scoped(const void *variable);

// A growable array. Zero-initialise it, and free its `items`.
#define LIST(Type)                                                                                 \
    struct {                                                                                       \
        Type *items;                                                                               \
        size_t count, capacity;                                                                    \
    }

#define LIST_RESERVE(list, needed)                                                                 \
    ((list).items = reserve((list).items, &(list).capacity, needed, sizeof *(list).items))

#define LIST_PUSH(list, ...)                                                                       \
    (LIST_RESERVE(list, (list).count + 1), (list).items[(list).count] = (__VA_ARGS__),             \
     (void)(list).count++)

// Points at each item in turn. The list must not grow meanwhile.
#define FOR_EACH(Type, item, list)                                                                 \
    for (__typeof__(Type) *(item) = (list).items; (item) && (item) < (list).items + (list).count;  \
         (item)++)

// A list that owns its strings.
typedef LIST(char *) Strings;
void strings_release(Strings *strings);
