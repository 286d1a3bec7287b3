/* The values and duals that a solve finds, or its proof that there are none. */
#ifndef COORDINATOR_TASK_SOLUTION_H
#define COORDINATOR_TASK_SOLUTION_H

#include "blocks/model/model.h"
#include "coordinator/ranks/ranks.h"
#include "core/base/memory.h"

typedef struct {
    double *primal; /* each column of the shape's program, or NULL if it is not known */
    double *dual;   /* each row, over the block's weight unless that is 0; or NULL */
    /* For a quadratic block, the point z at which cost + Hz - A'dual has the right signs. */
    double *dual_point;
} BlockSolution;

/* Values and duals of the whole problem, as it is stored (minimised). For an infeasible model the
 * duals are a Farkas ray, and for an unbounded one the values are a direction. */
typedef struct Solution {
    BlockSolution master;  /* x and the rows of X, on every rank */
    BlockSolution *blocks; /* in the order of the model's held blocks */
    double *border_dual;   /* of the linking rows, or NULL */
    int layout;            /* the model's, when it was solved */
    Arena arena;           /* holds all of the above */
} Solution;

/* The multiplier of the cut that a group of blocks gave in a sweep. */
typedef struct {
    int group, sweep;
    double weight;
} CutWeight;

/* Leaves it all zeros. */
void solution_clear(Solution *solution);

/* Gives an all-zero solution zeroed arrays for its values, for its duals, or for both. */
int solution_allocate(const Model *model, bool values, bool duals, Solution *solution);

/* Collective. Whether the solution has all values, and all duals, on every rank. */
void solution_contents(const Model *model, Ranks *ranks, const Solution *solution, bool *values,
                       bool *duals);

#endif
