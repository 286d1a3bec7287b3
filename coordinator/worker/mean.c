/* Sums the numbers of one shape's blocks across the ranks. */
#include "coordinator/worker/mean.h"

#include "core/linalg/vector.h"

#include <stdlib.h>

int serve_mean(Worker *worker, Cursor *arguments, Bytes *reply) {
    int position = cursor_int(arguments);
    if (!cursor_int(arguments) && !ranks_lead(worker->task.ranks))
        return RAVINE_OK;
    const Model *model = worker->task.model;
    const Shape *shape = model->shapes[position];
    int count = shape->slot_count;
    double *sums = NEW(double, 2 * (ptrdiff_t)count), weight = 0;
    if (!sums)
        return FAIL_MEMORY(worker->task.context);
    for (int i = 0; i < model->held_count; i++) {
        const Block *block = &model->held[i];
        if (block->shape != shape || block->weight == 0)
            continue;
        vector_add(count, block->weight, model_block_values(model, block, sums + count), sums);
        weight += block->weight;
    }
    bytes_put_double(reply, weight);
    BYTES_PUT_ARRAY(reply, sums, count);
    free(sums);
    return RAVINE_OK;
}

int worker_mean(Worker *worker, const Shape *shape, double *mean, double *weight) {
    Bytes *order = worker_begin_order(worker, ORDER_MEAN);
    bytes_put_int(order, shape->position);
    bytes_put_int(order, shape->shared);
    Cursor replies;
    TRY(worker_give_order(worker, &replies));
    *weight = 0;
    vector_fill(shape->slot_count, 0, mean);
    while (replies.left > 0) {
        *weight += cursor_double(&replies);
        for (int s = 0; s < shape->slot_count; s++)
            mean[s] += cursor_double(&replies);
    }
    if (*weight > 0)
        vector_scale(shape->slot_count, 1 / *weight, mean);
    return RAVINE_OK;
}
