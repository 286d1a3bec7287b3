/* Minimises the cost over the recession cone in the unit box. */
#include "coordinator/master/drivers/recession.h"

#include "coordinator/master/drivers/feasibility.h"
#include "coordinator/master/parameters.h"
#include "coordinator/worker/penalties.h"
#include "core/base/tolerances.h"

#include <stdlib.h>

static double tolerance(const Bundle *bundle) {
    return larger(LEAST_DESCENT, -SIGN_GAP * bundle->centre.at.value);
}

static bool is_descent_ray(const Bundle *bundle, const Point *point) {
    Valuation at = point->at;
    double terms = 1;
    for (int j = 0; j < bundle->master->n; j++)
        terms += fabs(bundle->master->region.program.cost[j] * point->z[j]);
    return at.value < -LEAST_DESCENT * terms && at.miss <= bundle->task->ray_tolerance &&
           at.penalty_term < -FEASIBILITY_TOLERANCE * at.cost &&
           vector_max_norm(bundle->master->n, point->z) >= LEAST_RAY;
}

static bool is_reached(const Bundle *bundle) {
    return isfinite(bundle->best.at.value) || bundle->bound.value >= -2 * LEAST_DESCENT;
}

static int seek_direction(Run *run, Phase *phase, Status *status) {
    Aim aim = {tolerance, is_descent_ray, .is_reached = is_reached};
    TRY(phase_open(run, "direction", (SweepRequest){.goal = GOAL_RECESSION, .record = true}, aim,
                   phase));
    Bundle *bundle = &phase->bundle;
    /* The way that the centre has gone is a good first guess. */
    const double *centre = run->cost.bundle.centre.z;
    vector_add(phase->master.n, 1 / point_size(phase->master.n, centre), centre, bundle->trial.z);
    Status entered = STATUS_UNSOLVED;
    TRY(phase_enter_region(phase, &entered));
    if (entered != STATUS_UNSOLVED)
        return RAVINE_OK;
    TRY(bundle_begin(bundle));
    if (bundle_goes_on(bundle))
        TRY(bundle_finish(bundle, INFINITY));
    if (bundle->state == BUNDLE_STOPPED)
        *status = STATUS_LIMIT;
    if (bundle->state == BUNDLE_UNBOUNDED_BLOCK)
        return decide_by_block(phase, status);
    if (!isfinite(bundle->best.at.value))
        return RAVINE_OK;
    TRY(decide_feasibility(run, status));
    if (*status != STATUS_UNSOLVED)
        return RAVINE_OK;
    *status = run_is_feasible(run) ? STATUS_UNBOUNDED : STATUS_STALLED;
    return run_is_feasible(run) ? phase_give_solution(phase, true, false) : RAVINE_OK;
}

/* The coefficients that a long way has inflated would hide a direction's descent in their noise. */
static int seek_direction_afresh(Run *run, Phase *phase, double *penalties, Status *status) {
    int count = run_task(run)->model->block_count;
    vector_fill(count, run->usual_penalty, penalties + count);
    TRY(worker_list_penalties(&run->worker, penalties, NULL));
    TRY(worker_set_penalties(&run->worker, penalties + count));
    TRY(seek_direction(run, phase, status));
    return worker_set_penalties(&run->worker, penalties);
}

int decide_boundedness(Run *run, Status *status) {
    /* The recession of a callback is not known. */
    if (run->recession_checked || run->worker.has_functions ||
        run->cost.bundle.bound.value > -INFINITY)
        return RAVINE_OK;
    run->recession_checked = true;
    Phase phase = {0};
    double *penalties = allocate(run_task(run)->model->block_count, 2 * sizeof(double));
    int code = penalties ? seek_direction_afresh(run, &phase, penalties, status)
                         : FAIL_MEMORY(run_task(run)->context);
    free(penalties);
    phase_close(&phase);
    return code;
}
