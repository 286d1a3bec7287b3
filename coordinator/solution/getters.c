/* The public functions that give a part's values and duals. */
#include "blocks/model/builder/builder.h"
#include "blocks/model/loader.h"
#include "coordinator/solution/solution.h"
#include "ravine/solution.h"

#include <math.h>

/* One part's numbers, which are NULL where the solve left none. */
typedef struct {
    const double *values, *duals;
    double dual_weight;
} Found;

static int find_part(Solver *solver, int part, Found *found) {
    const Model *model = &solver->model;
    const Solution *solution = solver->solution;
    if (!solution)
        return FAIL(&solver->context, RAVINE_BAD_INPUT,
                    "no solution was kept: solve with the option \"recover\" on");
    if (solution->layout != model->layout)
        return FAIL(&solver->context, RAVINE_BAD_INPUT, "the model has grown since it was solved");
    *found = (Found){solution->master.primal, solution->master.dual, 1};
    if (part == RAVINE_LINKING_ROWS)
        *found = (Found){NULL, solution->border_dual, 1};
    if (part == RAVINE_MASTER || part == RAVINE_LINKING_ROWS)
        return RAVINE_OK;
    const Block *block = builder_find_block(model, part);
    if (!block)
        return FAIL(&solver->context, RAVINE_BAD_INPUT, "this rank holds no block %d", part);
    BlockSolution own =
        solution->blocks ? solution->blocks[block - model->held] : (BlockSolution){0};
    *found = (Found){own.primal ? own.primal + block->shape->linked : NULL, own.dual,
                     dual_weight(block)};
    return RAVINE_OK;
}

/* In a ray or a direction, a part without numbers has zeros. */
static int give(Solver *solver, const double *numbers, int count, double factor, Status proof,
                double *out) {
    Status status = solver->result.status;
    bool other_proof = status == STATUS_INFEASIBLE || status == STATUS_UNBOUNDED;
    if (status != proof && (other_proof || (!numbers && count > 0)))
        return FAIL(&solver->context, RAVINE_BAD_INPUT,
                    "the solve, which ended as \"%s\", left no %s for this part",
                    ravine_status(solver), proof == STATUS_INFEASIBLE ? "duals" : "values");
    for (int k = 0; k < count; k++)
        out[k] = numbers ? factor * numbers[k] : 0;
    return RAVINE_OK;
}

int ravine_get_values(ravine_solver *solver, int part, double *values) {
    Found found;
    TRY(find_part(solver, part, &found));
    return give(solver, found.values, ravine_variable_count(&solver->model, part), 1,
                STATUS_UNBOUNDED, values);
}

int ravine_get_duals(ravine_solver *solver, int part, double *duals) {
    Found found;
    TRY(find_part(solver, part, &found));
    double sign = solver->result.status == STATUS_INFEASIBLE ? 1 : model_sign(&solver->model);
    return give(solver, found.duals, ravine_row_count(&solver->model, part),
                sign * found.dual_weight, STATUS_INFEASIBLE, duals);
}

double ravine_get_penalty(const ravine_solver *solver, int block) {
    const Result *result = &solver->result;
    return result->penalties && block >= 0 && block < result->penalty_count
               ? result->penalties[block]
               : NAN;
}
