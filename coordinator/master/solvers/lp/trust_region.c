/* The multi-cut L-shaped method with the box trust region of Linderoth and Wright (2003). */
#include "coordinator/master/parameters.h"
#include "coordinator/master/solvers/lp/model_lp.h"

#include <math.h>

/* The box doubles after a good step to its edge. It shrinks, by at most four, after a step that
 * lost more than was predicted. These are the paper's numbers. */
static double next_radius(const Subproblem *subproblem, double radius) {
    if (radius == 0)
        return subproblem->length / sqrt(subproblem->master->n + 1.0);
    if (subproblem->ratio >= GOOD_RATIO && subproblem->length >= 0.99 * radius)
        return 2 * radius;
    return subproblem->ratio < -1 ? radius / smaller(-subproblem->ratio, 4) : radius;
}

int propose_in_box(const Subproblem *subproblem, SolverMemory *memory, Trial *trial) {
    memory->radius = next_radius(subproblem, memory->radius);
    vector_copy(subproblem->master->n, subproblem->centre, trial->z);
    trial->decrease = 0;
    ModelLp *lp;
    TRY(model_lp_create(subproblem, subproblem->centre, INFINITY, &lp));
    int code = model_lp_solve(lp, memory->radius, trial, &trial->has_multipliers);
    model_lp_destroy(lp);
    return code;
}
