/* Gives a block without a basis that of its neighbour. */
#include "coordinator/worker/inherit.h"

#include <string.h>

/* A scenario may fall into a few blocks, which then take turns. */
enum { MOST_BLOCKS_BACK = 8 };

static bool same_ints(const int *a, const int *b, int count) {
    return memcmp(a, b, (size_t)count * sizeof(int)) == 0;
}

static bool same_pattern(const Shape *shape, const Shape *other) {
    const Sparse *a = &shape->program.matrix, *b = &other->program.matrix;
    return shape->kind == other->kind && shape->linked == other->linked && a->rows == b->rows &&
           a->columns == b->columns && same_ints(a->start, b->start, a->columns + 1) &&
           same_ints(a->index, b->index, sparse_count(a));
}

static int copy_memory(Context *context, Engine *engine, const void *from, void **to) {
    Bytes bytes = {0};
    engine_pack(engine, from, &bytes);
    Cursor cursor = cursor_open(&bytes);
    int code = bytes_check(context, &bytes);
    if (code == RAVINE_OK)
        code = engine_unpack(engine, &cursor, to);
    bytes_free(&bytes);
    return code;
}

/* Anchors are not passed on: either every block has been given one, and so has a memory, or none.
 */
int worker_ready_block(Worker *worker, int position, Engine **engine) {
    const Block *held = worker->task.model->held;
    const Shape *shape = held[position].shape;
    void **memory = &worker->blocks[position].state.memory;
    TRY(worker_engine(worker, shape, engine));
    if (*memory || !worker->blocks[position].kind->shares_bases || shape->shared)
        return RAVINE_OK;
    for (int other = position - 1; other >= 0 && other >= position - MOST_BLOCKS_BACK; other--)
        if (worker->blocks[other].state.memory && same_pattern(shape, held[other].shape))
            return copy_memory(worker->task.context, *engine, worker->blocks[other].state.memory,
                               memory);
    return RAVINE_OK;
}
