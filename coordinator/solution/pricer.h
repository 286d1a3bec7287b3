/* The true cost of one block after another at fixed linking values, with no penalty in it. */
#ifndef COORDINATOR_SOLUTION_PRICER_H
#define COORDINATOR_SOLUTION_PRICER_H

#include "coordinator/worker/worker.h"

/* Ordered so that the largest over all blocks is the outcome of the whole model. */
typedef enum { PRICE_FOUND, PRICE_UNBOUNDED, PRICE_UNKNOWN, PRICE_INFEASIBLE } PriceStatus;

typedef struct {
    PriceStatus status;
    double cost, violation;
    /* For an infeasible block: its least violated point or else a Farkas ray, or neither. They last
     * until the next call. */
    const double *primal, *ray;
} Price;

/* Set `worker` and `x`, and leave the rest zero. */
typedef struct {
    Worker *worker;
    const double *x;
    const Block *block; /* the last one, with its engine and state */
    Engine *engine;
    BlockState *state;
    int goal_changes;
    Goal goal; /* of the last query */
} Pricer;

/* Prices the worker's block at `position`. */
int pricer_price(Pricer *pricer, int position, Price *price);

#endif
