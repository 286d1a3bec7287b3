/* The Lagrangian bound of given multipliers:
 *     min over the bounds of  f0's tangent + sum weight cut(z) - sum dual (row(z) - its bound).
 * A solver only suggests the multipliers, so its tolerances cannot make the bound false. */
#ifndef COORDINATOR_MASTER_PROBLEM_LOWER_BOUND_H
#define COORDINATOR_MASTER_PROBLEM_LOWER_BOUND_H

#include "coordinator/master/problem/master_problem.h"
#include "coordinator/task/solution.h"

/* The best bound so far, with the multipliers that prove it. */
typedef struct {
    double value;
    double size;         /* of the terms that were added to get it */
    double *point;       /* where f0 was linearised */
    double *row_dual;    /* of the region's rows */
    double *multipliers; /* of each group: the mean of its cuts' own */
    CutWeight *weights;
    int weight_count, capacity;
    double *slope, *terms; /* scratch */
    Arena arena;
} LowerBound;

/* It starts at -INFINITY. The caller frees it, after a failure too. */
int lower_bound_create(const MasterProblem *master, LowerBound *bound);
void lower_bound_free(LowerBound *bound);

/* Works out the bound of the master problem's multipliers, and keeps it if it is the best so far.
 * f0 is linearised at `point` unless its tangents have weights. */
int lower_bound_offer(MasterProblem *master, const double *point, LowerBound *bound);

#endif
