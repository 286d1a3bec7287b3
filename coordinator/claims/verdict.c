#include "coordinator/claims/verdict.h"

#include "coordinator/claims/measure.h"
#include "core/linalg/vector.h"

#include <math.h>

/* Collective. */
static bool is_measurable(const RunSetup *setup) {
    const Model *model = setup->model;
    double functions = model->objective != NULL;
    for (int s = 0; s < model->shape_count; s++)
        functions += model->shapes[s]->functions != NULL;
    ranks_combine(setup->ranks, COMBINE_MAX, &functions, 1);
    return functions == 0;
}

static int judge_proof(const RunSetup *setup) {
    bool holds;
    TRY(measure_proof(setup->model, setup->ranks, setup->solution, setup->result->status, &holds));
    if (holds)
        return RAVINE_OK;
    setup->result->status = STATUS_STALLED;
    arena_free(&setup->solution->arena);
    *setup->solution = (Solution){0};
    return RAVINE_OK;
}

static int judge_point(const RunSetup *setup) {
    const Model *model = setup->model;
    Result *result = setup->result;
    Figures figures;
    TRY(measure_point(model, setup->ranks, setup->solution, &figures));
    bool feasible = claim_feasible(figures);
    if (claim_optimal(model, setup->options->gap, figures))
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

int verdict_give(const RunSetup *setup) {
    Status status = setup->result->status;
    bool is_proof = status == STATUS_INFEASIBLE || status == STATUS_UNBOUNDED;
    if ((!is_proof && setup->proofs_only) || !is_measurable(setup))
        return RAVINE_OK;
    return is_proof ? judge_proof(setup) : judge_point(setup);
}
