/* Chooses between the LP and the interior-point method for a bound. */
#include "coordinator/master/solvers/exact.h"

#include "coordinator/master/parameters.h"
#include "coordinator/master/solvers/interior/interior.h"
#include "coordinator/master/solvers/lp/model_lp.h"

#include <math.h>

/* Widens the box until the model's minimum lies inside it, or far enough below the centre. */
static int widen(ModelLp *lp, const Subproblem *subproblem, ExactRequest request, Trial *trial,
                 LowerBound *bound, bool *solved) {
    double size = point_size(subproblem->master->n, subproblem->centre);
    for (double radius = larger(request.radius, NARROWEST_BOX * size);; radius *= BOX_GROWTH) {
        TRY(model_lp_solve(lp, radius, trial, solved));
        if (!*solved)
            return RAVINE_OK;
        TRY(lower_bound_offer(subproblem->master, trial->z, bound));
        double least = subproblem->value - trial->decrease;
        if (least - bound->value <= 2 * LP_SHARE_OF_TOLERANCE * subproblem->tolerance ||
            trial->decrease > request.enough || radius > WIDEST_BOX * size)
            return RAVINE_OK;
    }
}

static int solve_by_lp(const Subproblem *subproblem, ExactRequest request, double work,
                       Trial *trial, LowerBound *bound, bool *solved) {
    ModelLp *lp;
    TRY(model_lp_create(subproblem, trial->z, work, &lp));
    int code = widen(lp, subproblem, request, trial, bound, solved);
    model_lp_destroy(lp);
    return code;
}

/* The LP is quick where few cuts matter, and its vertex is exactly feasible. Where thousands are
 * nearly active the interior-point method is quicker, so the LP first gets about as much work as
 * that would take. */
int solve_exactly(const Subproblem *subproblem, ExactRequest request, SolverMemory *memory,
                  Trial *trial, LowerBound *bound) {
    const MasterProblem *master = subproblem->master;
    bool decided = false;
    if (master->n > 0 && request.solver != EXACT_VERTEX && !master->region.has_callback) {
        double n = master->n, work = LP_WORK * n * (master->cuts->entries + n * n) + LEAST_LP_WORK;
        if (request.solver == EXACT_ANY && region_is_linear(&master->region))
            TRY(solve_by_lp(subproblem, request, work, trial, bound, &decided));
        if (!decided)
            TRY(bound_from_interior(subproblem, request.enough, request.target, memory, trial,
                                    bound, &decided));
    }
    return decided ? RAVINE_OK : solve_by_lp(subproblem, request, INFINITY, trial, bound, &decided);
}
