/* The proximal subproblem solved by an interior-point method. Its steps cost n cubed in BLAS, and
 * are few, so it suits models with many linking variables. It also handles a quadratic f0 exactly.
 */
#ifndef COORDINATOR_MASTER_SOLVERS_INTERIOR_INTERIOR_H
#define COORDINATOR_MASTER_SOLVERS_INTERIOR_INTERIOR_H

#include "coordinator/master/problem/lower_bound.h"
#include "coordinator/master/problem/subproblem.h"

int propose_from_interior(const Subproblem *subproblem, SolverMemory *memory, Trial *trial);

/* Minimises the model over X, and offers the multipliers to `bound`. It ends early at a decrease
 * beyond `enough`, or a bound that reaches `target`. *decided is false if it found none of these.
 */
int bound_from_interior(const Subproblem *subproblem, double enough, double target,
                        SolverMemory *memory, Trial *trial, LowerBound *bound, bool *decided);

#endif
