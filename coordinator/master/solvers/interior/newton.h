/* Mehrotra's predictor-corrector steps on the proximal problem. */
#ifndef COORDINATOR_MASTER_SOLVERS_INTERIOR_NEWTON_H
#define COORDINATOR_MASTER_SOLVERS_INTERIOR_NEWTON_H

#include "coordinator/master/solvers/interior/normal.h"

typedef struct {
    InteriorProblem problem;
    Normal normal;
    int count; /* of constraints */
    double proximal_weight;
    double slope; /* the size of a side's multiplier */

    double *d, *slack, *multiplier;
    double *d_step, *slack_step, *multiplier_step;
    double *weight, *target, *product;
    double *side_residual, *residual, *work;

    double complementarity;
    double infeasibility; /* the share of the first residuals that is left */
    double decrease;      /* of the model from the centre to d, without the proximal term */
} Newton;

/* The caller frees problem.arena, after a failure too. */
int newton_start(const Subproblem *subproblem, Scope scope, double proximal_weight, Newton *newton);

/* False if no further step can be made. */
bool newton_step(Newton *newton);

#endif
