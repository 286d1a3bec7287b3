/* The least value of the model over X and a box about the centre, by the simplex method. One cut of
 * each group is folded into the cost, and the others become rows only once they matter. */
#ifndef COORDINATOR_MASTER_SOLVERS_LP_MODEL_LP_H
#define COORDINATOR_MASTER_SOLVERS_LP_MODEL_LP_H

#include "coordinator/master/problem/subproblem.h"

typedef struct ModelLp ModelLp;

/* Starts from the cuts that are highest at `anchor`. Its solves end once they have done
 * `work` in all. */
int model_lp_create(const Subproblem *subproblem, const double *anchor, double work, ModelLp **lp);
void model_lp_destroy(ModelLp *lp);

/* If it is solved, sets the trial point and the multipliers. */
int model_lp_solve(ModelLp *lp, double radius, Trial *trial, bool *solved);

/* A step of the multi-cut L-shaped method, with the box trust region of Linderoth and Wright. */
int propose_in_box(const Subproblem *subproblem, SolverMemory *memory, Trial *trial);

#endif
