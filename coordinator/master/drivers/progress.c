/* The result so far, as the caller sees it after each sweep. */
#include "coordinator/master/drivers/checkpoint.h"

#include <math.h>

static double in_users_sense(const Run *run, double value) {
    value *= run->worker.units.cost;
    return !isfinite(value) ? NAN : run_task(run)->model->maximize ? 0.0 - value : value;
}

void run_update_result(Run *run) {
    const Bundle *bundle = &run->cost.bundle;
    Result *result = run_task(run)->result;
    double bound = larger(bundle->bound.value, run->outer_bound);
    bool feasible = isfinite(bundle->best.at.value);
    const Point *point = feasible ? &bundle->best : &bundle->centre;
    result->objective = feasible ? in_users_sense(run, point->at.cost) : NAN;
    result->bound = in_users_sense(run, feasible ? smaller(bound, point->at.cost) : bound);
    result->gap = fabs(result->objective - result->bound) / fmax(1, fabs(result->objective));
    result->max_violation = isfinite(point->at.value) ? point->at.violation : NAN;
    for (int j = 0; result->linking && j < run->worker.dimension; j++)
        result->linking[j] = point->z[j] * run->worker.units.column[j] + 0.0;
}

int run_observe(const Bundle *bundle) {
    const Phase *phase = phase_of(bundle);
    Run *run = phase->run;
    const Task *task = run_task(run);
    Result *result = task->result;
    Valuation last = bundle->last.at;
    if (bundle->evaluation.dropped_cuts)
        run->outer_bound = -INFINITY;
    run_update_result(run);
    result->phase = phase->name;
    result->sweep_value = phase->oracle.sweep.goal == GOAL_COST
                              ? in_users_sense(run, last.value)
                              : last.value * phase->master.region.value_unit;
    result->sweep_violation = isfinite(last.value) ? last.violation : NAN;
    result->largest_penalty = bundle->evaluation.largest_coefficient;
    if (task->observe)
        TRY(task->observe(task->data));
    bool asked = atomic_load(task->context->deadline.requests) & REQUEST_CHECKPOINT;
    return asked || clock_seconds() >= run->next_checkpoint ? checkpoint_save(run) : RAVINE_OK;
}
