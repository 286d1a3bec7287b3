#include "coordinator/master/bound.h"

#include "coordinator/master/interior/interior.h"
#include "coordinator/master/model_lp.h"
#include "coordinator/master/state.h"
#include "core/linalg/vector.h"

#include <math.h>

/* The LP's first allowance, in Newton matrices of the interior-point method, and at least. */
static const double LP_WORK = 2, LEAST_LP_WORK = 1e7;

/* The box grows tenfold at a time, from the last step's size to this many times the point's. */
static const double GROWTH = 10, WIDEST_BOX = 1e12, NARROWEST_BOX = 1e-7;

/* The first box holds a step of the reach, or of this many last steps. */
static const double FIRST_BOX = 4;

/* A minimiser that missed a fall this many times its own may work longer from then on. */
static const double MISSED_FALL = 4, MOST_EFFORT = 4;

/* Widens the box until the model's minimum lies inside it, or `enough` below the centre. */
static int widen(Search *search, double radius, double enough, double work, bool *decided) {
    ModelLp *lp;
    TRY(model_lp_create(search, work, &lp));
    double size = point_size(search->n, search->centre.z), widest = WIDEST_BOX * size;
    radius = larger(radius, NARROWEST_BOX * size);
    int code;
    ModelLpOutcome outcome = MODEL_LP_FAILED;
    do {
        code = model_lp_solve(lp, radius, &outcome);
        radius *= GROWTH;
    } while (code == RAVINE_OK && outcome == MODEL_LP_AT_BOX && search->fall <= enough &&
             radius <= widest);
    model_lp_destroy(lp);
    *decided = outcome == MODEL_LP_INSIDE || outcome == MODEL_LP_AT_BOX;
    search->lp_is_slow |= outcome == MODEL_LP_SLOW;
    return code;
}

/* The LP is quick where few cuts matter, and its vertex is exactly feasible. Where thousands are
 * nearly active the interior-point method is quicker, so the LP first gets about as much work as
 * that would take. */
static int solve_model(Search *search, double radius, double enough) {
    const Region *region = &search->region;
    bool decided = false;
    if (search->n > 0 && search->idle_steps == 0 && !region->has_callback) {
        double n = search->n, work = LP_WORK * n * (search->bundle.entries + n * n) + LEAST_LP_WORK;
        if (search->method->propose != propose_from_interior && region_is_linear(region) &&
            !search->lp_is_slow)
            TRY(widen(search, radius, enough, work, &decided));
        if (!decided)
            TRY(bound_from_interior(search, enough, &decided));
    }
    return decided ? RAVINE_OK : widen(search, radius, enough, INFINITY, &decided);
}

static int solve_exactly(Search *search, double radius, double enough) {
    double start = clock_seconds();
    TRY(solve_model(search, radius, enough));
    run_setup(search->run)->result->seconds.bound += clock_seconds() - start;
    return RAVINE_OK;
}

int bound_or_descend(Search *search) {
    double tolerance = search_tolerance(search), proposed = search->fall;
    double length =
        isfinite(search->pace.reach) ? search->pace.reach : FIRST_BOX * search->pace.move;
    TRY(solve_exactly(search, length / sqrt(search->n + 1.0),
                      larger(tolerance, search->centre.paid)));
    double step = vector_distance(search->n, search->candidate, search->centre.z);
    if (!(search->fall > tolerance && step > 0))
        return RAVINE_OK;
    /* A proximal step falls by about u step^2. If that is less than this fall, the minimiser should
     * have found it; otherwise the weight was too high. */
    double share = smaller(1, search->pace.reach / step);
    double fitting = share * search->fall / pow(share * step, 2);
    if (fitting > search->pace.weight && share * search->fall > MISSED_FALL * proposed)
        search->pace.effort = smaller(2 * search->pace.effort, MOST_EFFORT);
    search->pace.weight = clamp(fitting, search->pace.weight / 10, search->pace.weight);
    return RAVINE_OK;
}

int bound_at_stop(Search *search) {
    vector_copy(search->n, search->centre.z, search->candidate);
    return solve_exactly(search, point_size(search->n, search->centre.z), INFINITY);
}
