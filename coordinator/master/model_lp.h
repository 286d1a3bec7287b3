/* The least value of the model over X and a box about the centre, by the simplex method. One cut of
 * each group is folded into the cost, and the others become rows only once they matter. */
#ifndef COORDINATOR_MASTER_MODEL_LP_H
#define COORDINATOR_MASTER_MODEL_LP_H

#include "coordinator/master/search.h"

typedef struct ModelLp ModelLp;

typedef enum {
    MODEL_LP_INSIDE, /* the box does not matter, so this is the minimum over X */
    MODEL_LP_AT_BOX,
    MODEL_LP_SLOW, /* its work is used up */
    MODEL_LP_FAILED
} ModelLpOutcome;

/* Starts from the cuts that are nearly highest at the candidate. Its solves end once they have
 * done `work` in all. */
int model_lp_create(Search *search, double work, ModelLp **lp);
void model_lp_destroy(ModelLp *lp);

/* Sets the candidate, the fall and the cuts' weights, and certifies them, unless it is slow or
 * fails. */
int model_lp_solve(ModelLp *lp, double radius, ModelLpOutcome *outcome);

#endif
