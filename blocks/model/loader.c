/* Writes a block's own numbers into its shape's program. */
#include "blocks/model/loader.h"

#include "core/base/memory.h"
#include "core/linalg/vector.h"

#include <stdlib.h>

int loader_load(Loader *loader, const Model *model, const Block *block, const Program **program) {
    const Shape *shape = block->shape;
    *program = &shape->program;
    if (shape->slot_count == 0)
        return RAVINE_OK;
    if (loader->shape != shape) {
        loader_free(loader);
        loader->values = NEW(double, shape->slot_count);
        if (!loader->values)
            return FAIL_MEMORY(model->context);
        TRY(program_copy(model->context, &shape->program, &loader->copy));
        loader->shape = shape;
    }
    shape_load(shape, model_block_values(model, block, loader->values), &loader->copy);
    *program = &loader->copy;
    return RAVINE_OK;
}

void loader_free(Loader *loader) {
    program_free(&loader->copy);
    free(loader->values);
    *loader = (Loader){0};
}

static int dimension(const Program *program) {
    return larger_int(program->matrix.rows, program->matrix.columns);
}

int largest_dimension(const Model *model) {
    int largest = larger_int(dimension(&model->master), dimension(&model->border));
    for (int s = 0; s < model->shape_count; s++)
        largest = larger_int(largest, dimension(&model->shapes[s]->program));
    return largest;
}

/* Pairs of an index and a position. */
static int by_index(const void *a, const void *b) {
    return *(const int *)a - *(const int *)b;
}

int *held_in_order(const Model *model) {
    int *order = allocate(model->held_count, 2 * sizeof(int));
    if (!order)
        return NULL;
    for (ptrdiff_t i = 0; i < model->held_count; i++) {
        order[2 * i] = model->held[i].index;
        order[2 * i + 1] = (int)i;
    }
    qsort(order, (size_t)model->held_count, 2 * sizeof(int), by_index);
    for (ptrdiff_t i = 0; i < model->held_count; i++)
        order[i] = order[2 * i + 1];
    return order;
}
