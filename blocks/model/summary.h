/* The sizes of a model and the ranges of its numbers. */
#ifndef BLOCKS_MODEL_SUMMARY_H
#define BLOCKS_MODEL_SUMMARY_H

#include "blocks/model/model.h"

typedef enum {
    TOTAL_BLOCKS, /* those with rows or callbacks */
    TOTAL_BARE_BLOCKS,
    TOTAL_QUADRATIC_BLOCKS,
    TOTAL_ROWS, /* this and the next two are of the extensive form */
    TOTAL_COLUMNS,
    TOTAL_ENTRIES,
    TOTAL_COUNT
} Total;

typedef enum {
    /* Over the blocks with rows or callbacks. */
    RANGE_ROWS,
    RANGE_COLUMNS,
    RANGE_LINKED,
    RANGE_WEIGHT,
    /* How many numbers of a block differ from those of others with its shape. */
    RANGE_RANDOM_SIDES,
    RANGE_RANDOM_COSTS,
    RANGE_RANDOM_ENTRIES,
    RANGE_RANDOM_BOUNDS,
    /* The sizes of the numbers that are finite and not zero, before the blocks' weights. */
    RANGE_MATRIX,
    RANGE_COST,
    RANGE_HESSIAN,
    RANGE_BOUND,
    RANGE_SIDE,
    RANGE_COUNT
} Extent;

/* The ranks' summaries combine by sum, minimum and maximum. An empty range has least > most. */
typedef struct {
    double total[TOTAL_COUNT];
    double least[RANGE_COUNT], most[RANGE_COUNT];
} Summary;

/* Of the blocks held, and of the master and the linking rows too if `with_master`. */
int model_summarise(const Model *model, bool with_master, Summary *summary);

#endif
