/* Linking variables that are fixed at a bound are left out of the interior-point method, whose
 * steps cost the cube of the number that is left. The multipliers then show which must come back.
 */
#ifndef COORDINATOR_MASTER_SOLVERS_INTERIOR_MOVING_H
#define COORDINATOR_MASTER_SOLVERS_INTERIOR_MOVING_H

#include "coordinator/master/problem/subproblem.h"

typedef struct {
    int count;     /* of the variables that move */
    int *variable; /* those, ascending */
    int *place;    /* of each linking variable among them, or -1 */
    double *base;  /* the centre, with the others on their bounds */
} Moving;

/* Leaves out the variables that `reduced_gradient`, unless it is NULL, holds firmly at a bound. */
int moving_choose(const Subproblem *subproblem, const double *reduced_gradient, Arena *arena,
                  Moving *moving);

/* Copies the listed columns of `matrix`, or all, with only the rows of variables that move. */
int moving_restrict(Context *context, const Moving *moving, const Sparse *matrix, int columns,
                    const int *listed, Arena *arena, Sparse *copy);

/* Sets `reduced_gradient` to the slope of the Lagrangian at z, from the master problem's
 * multipliers. Returns the squared norm of its part that pulls fixed variables off their bounds. */
double moving_measure_pull(const MasterProblem *master, const Moving *moving, const double *z,
                           double *reduced_gradient);

#endif
