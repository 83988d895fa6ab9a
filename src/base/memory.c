#include "base/memory.h"

#include <stdarg.h>
#include <stdint.h>
#include <stdio.h>
#include <stdlib.h>

#include "base/error.h"

enum { CACHE_LINE = 64, BLOCK_BYTES = 1 << 16 };

struct qs_arena_block {
    struct qs_arena_block *next;
    size_t used, size;
    char bytes[];
};

void *qs_or_exit(void *memory)
{
    if (!memory) {
        fputs("qsweep: out of memory\n", stderr);
        _Exit(QS_FAILURE);
    }
    return memory;
}

static size_t product(size_t count, size_t size)
{
    size_t bytes;
    if (__builtin_mul_overflow(count, size, &bytes) || bytes > SIZE_MAX / 4) {
        qs_or_exit(NULL);
    }
    return bytes ? bytes : 1;
}

void *qs_allocate(size_t count, size_t size)
{
    return qs_or_exit(calloc(1, product(count, size)));
}

void *qs_reserve(void *items, size_t *capacity, size_t needed, size_t size)
{
    if (items && needed <= *capacity) {
        return items;
    }
    *capacity = needed > 2 * *capacity ? needed : 2 * *capacity;
    return qs_or_exit(realloc(items, product(*capacity, size)));
}

static struct qs_arena_block *block_with_room(qs_arena *arena, size_t bytes)
{
    struct qs_arena_block *head = arena->blocks;
    if (head && head->size - head->used >= bytes) {
        return head;
    }
    /* A large request gets a block of its own, behind the one that is being filled. */
    bool large = bytes > BLOCK_BYTES / 4;
    size_t size = large ? bytes : BLOCK_BYTES;
    struct qs_arena_block *block = qs_allocate(1, sizeof *block + size);
    struct qs_arena_block **place = large && head ? &head->next : &arena->blocks;
    block->size = size;
    block->next = *place;
    *place = block;
    return block;
}

void *qs_arena_allocate(qs_arena *arena, size_t count, size_t size)
{
    size_t bytes = product(count, size);
    size_t alignment = bytes >= CACHE_LINE ? CACHE_LINE : size == 1 ? 1 : _Alignof(max_align_t);
    struct qs_arena_block *block = block_with_room(arena, bytes + alignment);
    block->used += -(uintptr_t)(block->bytes + block->used) % alignment;
    void *memory = block->bytes + block->used;
    block->used += bytes;
    return memory;
}

char *qs_arena_format(qs_arena *arena, const char *format, ...)
{
    va_list arguments;
    va_start(arguments, format);
    size_t size = (size_t)vsnprintf(NULL, 0, format, arguments) + 1;
    va_end(arguments);
    char *text = qs_arena_allocate(arena, size, 1);
    va_start(arguments, format);
    vsnprintf(text, size, format, arguments);
    va_end(arguments);
    return text;
}

void qs_arena_free(qs_arena *arena)
{
    while (arena->blocks) {
        struct qs_arena_block *next = arena->blocks->next;
        free(arena->blocks);
        arena->blocks = next;
    }
}
