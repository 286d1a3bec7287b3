/* Allocates and grows arrays, singly and in arenas. */
#include "core/base/memory.h"

#include <limits.h>
#include <stdint.h>
#include <stdlib.h>
#include <string.h>

enum { CACHE_LINE = 64 };

struct ArenaChunk {
    struct ArenaChunk *next;
};

static bool fits(ptrdiff_t count, size_t size) {
    return count >= 0 && size > 0 && (size_t)count <= PTRDIFF_MAX / 2 / size;
}

void *allocate(ptrdiff_t count, size_t size) {
    return fits(count, size) ? calloc(count > 0 ? (size_t)count : 1, size) : NULL;
}

void *duplicate(const void *items, ptrdiff_t count, size_t size) {
    void *copy = allocate(count, size);
    if (copy && count > 0)
        memcpy(copy, items, (size_t)count * size);
    return copy;
}

int reserve(Context *context, void *array, int *capacity, ptrdiff_t needed, size_t size) {
    if (needed <= *capacity)
        return RAVINE_OK;
    ptrdiff_t count = (ptrdiff_t)*capacity + *capacity / 2;
    if (count < needed || count > INT_MAX)
        count = needed;
    if (count > INT_MAX || !fits(count, size))
        return FAIL_MEMORY(context);
    void *items;
    memcpy(&items, array, sizeof items);
    items = realloc(items, (size_t)count * size);
    if (!items)
        return FAIL_MEMORY(context);
    memcpy(array, &items, sizeof items);
    *capacity = (int)count;
    return RAVINE_OK;
}

void *arena_allocate(Arena *arena, ptrdiff_t count, size_t size) {
    size_t header = sizeof(struct ArenaChunk) + CACHE_LINE;
    struct ArenaChunk *chunk = fits(count, size) ? calloc(1, header + (size_t)count * size) : NULL;
    if (!chunk) {
        arena->failed = true;
        return NULL;
    }
    chunk->next = arena->chunks;
    arena->chunks = chunk;
    char *end_of_header = (char *)chunk + header;
    return end_of_header - (uintptr_t)end_of_header % CACHE_LINE;
}

void arena_free(Arena *arena) {
    while (arena->chunks) {
        struct ArenaChunk *chunk = arena->chunks;
        arena->chunks = chunk->next;
        free(chunk);
    }
    arena->failed = false;
}
