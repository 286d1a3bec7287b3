#include "coordinator/claims/verdict.h"

#include "coordinator/claims/measure.h"
#include "core/linalg/vector.h"

#include <math.h>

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

int verdict_give(const Task *task) {
    Status status = task->result->status;
    bool is_proof = status == STATUS_INFEASIBLE || status == STATUS_UNBOUNDED;
    if ((!is_proof && task->proofs_only) || !is_measurable(task))
        return RAVINE_OK;
    return is_proof ? judge_proof(task) : judge_point(task);
}
