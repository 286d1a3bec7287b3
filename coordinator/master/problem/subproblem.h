/* What a master solver is asked, what it answers, and what it may remember. */
#ifndef COORDINATOR_MASTER_PROBLEM_SUBPROBLEM_H
#define COORDINATOR_MASTER_PROBLEM_SUBPROBLEM_H

#include "coordinator/master/problem/master_problem.h"

/* The proximal subproblem: minimise model(z) + (weight / 2) |z - centre|^2 over X. */
typedef struct {
    MasterProblem *master;
    const double *centre; /* in X */
    double value;         /* of the penalised function there, which the model does not exceed */
    double weight;
    double tolerance; /* a decrease below this is as good as none */

    /* Hints from the last step: its length, its predicted decrease, and the share of that which
     * came true. */
    double length, decrease, ratio;
} Subproblem;

typedef struct {
    double *z;            /* in X */
    double decrease;      /* predicted: from the centre's value to the model's at z */
    bool has_multipliers; /* the solver left some in the master problem, for a bound */
} Trial;

/* What one solve learns for the next. */
typedef struct {
    double *reduced_gradient; /* the slope that last pressed the trial point against X */
    double first_slope;       /* the norm of the first subgradient */
    double steepness;         /* of the penalty on X, over the gradient's norm */
    double radius;            /* of the trust region of the L-shaped method, or 0 */
    long evaluations;         /* of the model, by minimisers */
} SolverMemory;

/* Its array is the arena's, which the caller checks. */
SolverMemory solver_memory_new(int n, Arena *arena);

/* Sets the decrease at the trial point. */
int trial_measure(const Subproblem *subproblem, Trial *trial);

/* Projects the trial point onto X, or failing that takes the centre, and sets the decrease. */
int trial_project(const Subproblem *subproblem, Trial *trial);

#endif
