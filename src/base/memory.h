/* Allocation for the program. It never returns NULL: when memory runs out the program says so and
 * exits with status 1, which costs a sweep no more than the tiles in hand. */
#ifndef QS_MEMORY_H
#define QS_MEMORY_H

#include <stddef.h>

/* Zeroed; release it with free. */
void *qs_allocate(size_t count, size_t size) __attribute__((returns_nonnull));

/* Returns `memory` unless it is NULL. */
void *qs_or_exit(void *memory) __attribute__((returns_nonnull));

/* Makes room for `needed` items in an array that has room for `*capacity`, growing it by doubling.
 * New room is not zeroed. */
void *qs_reserve(void *items, size_t *capacity, size_t needed, size_t size)
    __attribute__((returns_nonnull));

/* Many small allocations that end together. Start it zeroed. */
typedef struct {
    struct qs_arena_block *blocks;
} qs_arena;

/* Zeroed, and aligned to a cache line if it is at least that long. */
void *qs_arena_allocate(qs_arena *arena, size_t count, size_t size)
    __attribute__((returns_nonnull));
char *qs_arena_format(qs_arena *arena, const char *format, ...)
    __attribute__((format(printf, 2, 3), returns_nonnull));
void qs_arena_free(qs_arena *arena);

#endif
