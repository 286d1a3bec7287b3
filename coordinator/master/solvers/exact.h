/* The master problem solved exactly, without a proximal term, for a lower bound. */
#ifndef COORDINATOR_MASTER_SOLVERS_EXACT_H
#define COORDINATOR_MASTER_SOLVERS_EXACT_H

#include "coordinator/master/problem/lower_bound.h"
#include "coordinator/master/problem/subproblem.h"

typedef enum { EXACT_ANY, EXACT_INTERIOR, EXACT_VERTEX } ExactSolver;

typedef struct {
    ExactSolver solver; /* the one to try first */
    double radius;      /* of the first box about the centre */
    double enough;      /* a decrease beyond this ends the solve without a bound */
    double target;      /* and so does a bound that reaches this */
} ExactRequest;

/* Starts from the trial point, and leaves a minimiser there. Raises `bound` if it can. */
int solve_exactly(const Subproblem *subproblem, ExactRequest request, SolverMemory *memory,
                  Trial *trial, LowerBound *bound);

#endif
