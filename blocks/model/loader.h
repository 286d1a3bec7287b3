/* Gives the program of one block after another, with one copy for all that share a shape. */
#ifndef BLOCKS_MODEL_LOADER_H
#define BLOCKS_MODEL_LOADER_H

#include "blocks/model/model.h"

/* All zeros is ready for use. */
typedef struct {
    const Shape *shape;
    Program copy;
    double *values;
} Loader;

/* *program lasts until the next call. Its names are in the block's shape. */
int loader_load(Loader *loader, const Model *model, const Block *block, const Program **program);
void loader_free(Loader *loader);

/* A block's dual times this is the dual of the whole problem. */
static inline double dual_weight(const Block *block) {
    return block->weight > 0 ? block->weight : 1;
}

/* The most rows or columns that the master, the linking rows or any shape here has. */
int largest_dimension(const Model *model);

/* Positions in the model's list of held blocks, by ascending index, for free(); or NULL. */
int *held_in_order(const Model *model);

#endif
