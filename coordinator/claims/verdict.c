/* Sets the result's status from the measured solution. */
#include "coordinator/claims/verdict.h"

#include "coordinator/claims/measure.h"
#include "coordinator/claims/ray.h"
#include "core/base/tolerances.h"
#include "core/linalg/vector.h"

#include <math.h>

/* Each further attempt has this share of the gap, and its square of the other tolerances. */
static const double TIGHTENING = 0.1;
enum { MOST_ATTEMPTS = 3 };

/* Collective. */
static bool is_measurable(const Task *task) {
    const Model *model = task->model;
    double functions = model->objective != NULL;
    for (int s = 0; s < model->shape_count; s++)
        functions += model->shapes[s]->functions != NULL;
    ranks_combine(task->ranks, COMBINE_MAX, &functions, 1);
    return functions == 0;
}

static int judge_proof(const Task *task) {
    bool holds;
    TRY(measure_proof(task->model, task->ranks, task->solution, task->result->status, &holds));
    if (holds)
        return RAVINE_OK;
    task->result->status = STATUS_STALLED;
    solution_clear(task->solution);
    return RAVINE_OK;
}

static int judge_point(const Task *task) {
    const Model *model = task->model;
    Result *result = task->result;
    Figures figures;
    TRY(measure_point(model, task->ranks, task->solution, &figures));
    bool feasible = claim_feasible(figures);
    if (claim_optimal(model, task->options->gap, figures))
        result->status = STATUS_OPTIMAL;
    else if (result->status == STATUS_OPTIMAL)
        result->status = STATUS_STALLED;
    double bound = feasible ? smaller(figures.bound, figures.cost) : figures.bound;
    result->objective = feasible ? model_sign(model) * figures.cost + 0.0 : NAN;
    if (!isnan(figures.bound))
        result->bound = isfinite(bound) ? model_sign(model) * bound + 0.0 : NAN;
    result->gap = fabs(result->objective - result->bound) / larger(1, fabs(result->objective));
    if (!isnan(figures.violation))
        result->max_violation = figures.violation;
    return RAVINE_OK;
}

/* A doubtful point that was not kept is found again, and then measured. */
static int judge(Task *task) {
    Status status = task->result->status;
    bool is_proof = status == STATUS_INFEASIBLE || status == STATUS_UNBOUNDED;
    if (is_proof)
        ray_normalise(task);
    if ((is_proof || !task->proofs_only) && is_measurable(task))
        return is_proof ? judge_proof(task) : judge_point(task);
    if (task->result->is_doubtful) {
        task->result->status = STATUS_STALLED;
        task->proofs_only = false;
    }
    return RAVINE_OK;
}

/* Collective. A method that gives up when it is told to stop has not stalled. */
static void name_stop(const Task *task) {
    Status *status = &task->result->status;
    if (*status == STATUS_STALLED && context_is_overdue(task->context))
        *status = STATUS_LIMIT;
    if (*status == STATUS_LIMIT && (atomic_load(task->context->deadline.requests) & REQUEST_STOP))
        *status = STATUS_INTERRUPTED;
    ranks_broadcast(task->ranks, 0, status, sizeof *status);
}

int solve_to_verdict(Task *task, Attempt *attempt, void *data) {
    task->gap = task->options->gap;
    task->feasibility = FEASIBILITY_TOLERANCE;
    task->ray_tolerance = RAY_TOLERANCE;
    for (task->attempt = 0; task->attempt < MOST_ATTEMPTS; task->attempt++) {
        solution_clear(task->solution);
        TRY(attempt(data, task));
        bool had_stalled = task->result->status == STATUS_STALLED;
        TRY(judge(task));
        name_stop(task);
        if (had_stalled || task->result->status != STATUS_STALLED)
            break;
        task->gap = TIGHTENING * smaller(task->gap, FEASIBILITY_TOLERANCE);
        task->ray_tolerance *= TIGHTENING * TIGHTENING;
        task->feasibility =
            larger(task->ray_tolerance, TIGHTENING * TIGHTENING * task->feasibility);
    }
    return RAVINE_OK;
}
