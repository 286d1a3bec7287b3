/* Finds shapes of one pattern, and turns their differences into slots. */
#include "coordinator/rows/fold.h"

#include "core/base/memory.h"

#include <math.h>
#include <string.h>

static bool same(const void *a, const void *b, ptrdiff_t count, size_t size) {
    return count == 0 || memcmp(a, b, (size_t)count * size) == 0;
}
#define SAME(a, b, count) same(a, b, count, sizeof *(a))

static bool same_pattern(const Sparse *a, const Sparse *b) {
    return a->rows == b->rows && a->columns == b->columns &&
           SAME(a->start, b->start, a->start ? a->columns + 1 : 0) &&
           SAME(a->index, b->index, sparse_count(a));
}

static bool can_share(const Shape *first, const Shape *other) {
    const Program *a = &first->program, *b = &other->program;
    bool alike = first->linked == other->linked && SAME(first->link, other->link, first->linked) &&
                 same_pattern(&a->matrix, &b->matrix) && same_pattern(&a->hessian, &b->hessian) &&
                 SAME(a->hessian.value, b->hessian.value, sparse_count(&a->hessian)) &&
                 SAME(a->lower, b->lower, a->matrix.columns) &&
                 SAME(a->upper, b->upper, a->matrix.columns);
    for (int i = 0; alike && i < a->matrix.rows; i++)
        alike = isfinite(a->row_lower[i]) == isfinite(b->row_lower[i]) &&
                isfinite(a->row_upper[i]) == isfinite(b->row_upper[i]);
    return alike;
}

static bool differs(Slot slot, const Block *blocks, int count, const bool *joins) {
    double first = *slot_address(&blocks[0].shape->program, slot);
    for (int b = 1; b < count; b++)
        if (joins[b] && *slot_address(&blocks[b].shape->program, slot) != first)
            return true;
    return false;
}

static int find_slots(Context *context, const Block *blocks, int count, const bool *joins) {
    Shape *shape = blocks[0].shape;
    const Sparse *matrix = &shape->program.matrix;
    const int sizes[] = {[SLOT_COST] = matrix->columns,
                         [SLOT_ROW_LOWER] = matrix->rows,
                         [SLOT_ROW_UPPER] = matrix->rows,
                         [SLOT_ENTRY] = sparse_count(matrix),
                         [SLOT_CONSTANT] = 1};
    int capacity = 0;
    for (int kind = 0; kind < COUNT_OF(sizes); kind++)
        for (Slot slot = {(SlotKind)kind, 0}; slot.position < sizes[kind]; slot.position++) {
            if (!differs(slot, blocks, count, joins))
                continue;
            TRY(RESERVE(context, shape->slots, capacity, (ptrdiff_t)shape->slot_count + 1));
            shape->slots[shape->slot_count++] = slot;
        }
    return RAVINE_OK;
}

static int join(Context *context, Block *block, Shape *shape) {
    if (shape->slot_count > 0 && !(block->values = NEW(double, shape->slot_count)))
        return FAIL_MEMORY(context);
    for (int s = 0; s < shape->slot_count; s++)
        block->values[s] = *slot_address(&block->shape->program, shape->slots[s]);
    if (block->shape != shape)
        shape_clear(block->shape);
    block->shape = shape;
    return RAVINE_OK;
}

int fold_shapes(Context *context, Block *blocks, int count) {
    Arena arena = {0};
    bool *joins = ARENA_NEW(&arena, bool, count);
    int code = arena_check(context, &arena);
    for (int b = 0; code == RAVINE_OK && b < count; b++)
        joins[b] = can_share(blocks[0].shape, blocks[b].shape);
    if (code == RAVINE_OK)
        code = find_slots(context, blocks, count, joins);
    for (int b = 0; code == RAVINE_OK && b < count; b++)
        if (joins[b])
            code = join(context, &blocks[b], blocks[0].shape);
    arena_free(&arena);
    return code;
}
