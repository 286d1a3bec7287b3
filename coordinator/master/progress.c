/* The result so far, and the reasons to stop early. */
#include "coordinator/master/state.h"
#include "core/linalg/vector.h"

#include <math.h>

bool run_must_stop(Run *run) {
    run->requests |= atomic_exchange(run_setup(run)->requests, 0);
    return (run->requests & REQUEST_STOP) || clock_seconds() > run->deadline;
}

static double in_users_sense(const Run *run, double value) {
    value *= run->pool.units.cost;
    return !isfinite(value) ? NAN : run_setup(run)->model->maximize ? 0.0 - value : value;
}

void run_update_result(Run *run) {
    const Search *search = &run->search;
    Result *result = run_setup(run)->result;
    double bound = larger(search->proof.bound, run->outer_bound);
    bool feasible = isfinite(search->best.value);
    const Point *point = feasible ? &search->best : &search->centre;
    result->objective = feasible ? in_users_sense(run, point->cost) : NAN;
    result->bound = in_users_sense(run, feasible ? smaller(bound, point->cost) : bound);
    result->gap = fabs(result->objective - result->bound) / fmax(1, fabs(result->objective));
    result->max_violation = isfinite(point->value) && !search->sample ? point->violation : NAN;
    for (int j = 0; result->linking && j < search->n; j++)
        result->linking[j] = point->z[j] * run->pool.units.column[j] + 0.0;
}

int run_observe(Run *run, const Search *search) {
    const RunSetup *setup = run_setup(run);
    Result *result = setup->result;
    run_update_result(run);
    result->phase = search->phase;
    result->sweep_value = search->goal == GOAL_COST
                              ? in_users_sense(run, search->last.value)
                              : search->last.value * search->region.value_unit;
    result->sweep_violation = isfinite(search->last.value) ? search->last.violation : NAN;
    result->largest_penalty = search->tally.largest_penalty;
    return setup->observe ? setup->observe(setup->data) : RAVINE_OK;
}
