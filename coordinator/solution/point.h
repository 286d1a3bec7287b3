/* The arrays of a solution. */
#ifndef COORDINATOR_SOLUTION_POINT_H
#define COORDINATOR_SOLUTION_POINT_H

#include "coordinator/master/run.h"

/* Gives an all-zero solution zeroed arrays for its values, for its duals, or for both. */
int solution_allocate(const Model *model, bool values, bool duals, Solution *solution);

/* Collective. Whether the solution has all values, and all duals, on every rank. */
void solution_contents(const Model *model, Ranks *ranks, const Solution *solution, bool *values,
                       bool *duals);

#endif
