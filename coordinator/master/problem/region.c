/* Restates f0 and X for a goal, evaluates them, and projects onto X. */
#include "coordinator/master/problem/region.h"

#include "core/linalg/vector.h"

#include <math.h>

/* By powers of two, which lose no digits. */
static void normalise_rows(Program *program, double *factor) {
    Sparse *matrix = &program->matrix;
    for (int k = 0; k < sparse_count(matrix); k++)
        factor[matrix->index[k]] += matrix->value[k] * matrix->value[k];
    for (int i = 0; i < matrix->rows; i++) {
        factor[i] = factor[i] > 0 ? exp2(-round(0.5 * log2(factor[i]))) : 1;
        program->row_lower[i] *= factor[i];
        program->row_upper[i] *= factor[i];
    }
    for (int k = 0; k < sparse_count(matrix); k++)
        matrix->value[k] *= factor[matrix->index[k]];
}

static int stack_hessian(Context *context, const Program *program, Program *stacked) {
    const Sparse *matrix = &program->matrix;
    Entries entries = {0};
    int code = entries_add_matrix(context, &entries, matrix, 0, 0);
    if (code == RAVINE_OK)
        code = entries_add_matrix(context, &entries, &program->hessian, matrix->rows, 0);
    if (code == RAVINE_OK)
        code = program_create(context, matrix->rows + program->hessian.rows, matrix->columns,
                              &entries, stacked);
    entries_free(&entries);
    return code;
}

static int take_recession_cone(Context *context, Program *program) {
    Program cone;
    TRY(stack_hessian(context, program, &cone));
    for (int j = 0; j < cone.matrix.columns; j++) {
        cone.cost[j] = program->cost[j];
        cone.lower[j] = isfinite(program->lower[j]) ? 0 : -1;
        cone.upper[j] = isfinite(program->upper[j]) ? 0 : 1;
    }
    for (int i = 0; i < cone.matrix.rows; i++) {
        if (i >= program->matrix.rows || isfinite(program->row_lower[i]))
            cone.row_lower[i] = 0;
        if (i >= program->matrix.rows || isfinite(program->row_upper[i]))
            cone.row_upper[i] = 0;
    }
    program_free(program);
    *program = cone;
    return RAVINE_OK;
}

static void drop_costs(Program *program) {
    program->constant = 0;
    vector_fill(program->matrix.columns, 0, program->cost);
    sparse_free(&program->hessian);
}

int region_create(const Model *model, Goal goal, Region *region) {
    Context *context = model->context;
    int n = model->master.matrix.columns;
    *region = (Region){.context = context,
                       .model = model,
                       .scale = model->units.column,
                       .value_unit = goal_has_costs(goal) ? model->units.cost : model->linking_unit,
                       .dimension = n,
                       .is_cone = goal == GOAL_RECESSION,
                       .has_callback = goal == GOAL_COST && model->objective};
    Program *program = &region->program;
    TRY(program_copy(context, &model->master, program));
    program_equilibrate(program, &model->units);
    if (goal == GOAL_FEASIBILITY)
        drop_costs(program);
    if (goal == GOAL_RECESSION)
        TRY(take_recession_cone(context, program));
    region->row_factor = ARENA_NEW(&region->arena, double, program->matrix.rows);
    region->work = ARENA_NEW(&region->arena, double, 2 * (ptrdiff_t)program->matrix.rows);
    region->x = ARENA_NEW(&region->arena, double, n);
    region->subgradient = ARENA_NEW(&region->arena, double, n);
    TRY(arena_check(context, &region->arena));
    normalise_rows(program, region->row_factor);
    return sparse_transpose(context, &program->matrix, &region->by_rows);
}

void region_free(Region *region) {
    program_free(&region->program);
    sparse_free(&region->by_rows);
    projection_destroy(region->projection);
    arena_free(&region->arena);
    *region = (Region){0};
}

static int add_callback(Region *region, const double *z, double *value, double *gradient) {
    const Program *program = &region->program;
    int n = region->dimension;
    for (int j = 0; j < n; j++)
        region->x[j] = region->scale[j] * clamp(z[j], program->lower[j], program->upper[j]);
    vector_fill(n, 0, region->subgradient);
    double term = NAN;
    if (region->model->objective(region->model->objective_data, region->x, &term,
                                 region->subgradient) != 0)
        return FAIL(region->context, RAVINE_CALLBACK_ERROR, "f0: the callback failed");
    if (!isfinite(term) || !isfinite(vector_norm(n, region->subgradient)))
        return FAIL(region->context, RAVINE_CALLBACK_ERROR,
                    "f0: the callback gave NaN or infinity");
    *value += term / region->value_unit;
    vector_scale(n, 1 / region->value_unit, region->subgradient);
    for (int j = 0; j < n; j++) {
        *value += region->subgradient[j] * (region->scale[j] * z[j] - region->x[j]);
        gradient[j] += region->subgradient[j] * region->scale[j];
    }
    return RAVINE_OK;
}

int region_curved_cost(Region *region, const double *z, double *value, double *gradient) {
    const Sparse *hessian = &region->program.hessian;
    *value = 0;
    for (int j = 0; j < hessian->columns; j++) {
        double slope = sparse_column_dot(hessian, j, z);
        *value += 0.5 * slope * z[j];
        gradient[j] += slope;
    }
    return region->has_callback ? add_callback(region, z, value, gradient) : RAVINE_OK;
}

int region_cost(Region *region, const double *z, double *value, double *gradient) {
    const Program *program = &region->program;
    vector_copy(region->dimension, program->cost, gradient);
    TRY(region_curved_cost(region, z, value, gradient));
    *value += program->constant + vector_dot(region->dimension, program->cost, z);
    return RAVINE_OK;
}

int region_project(Region *region, double *z, ProjectionStatus *status) {
    if (!region->projection)
        TRY(projection_create(region->context, &region->program, &region->projection));
    return projection_apply(region->projection, z, z, status);
}

void region_judge(Region *region, const double *z, double *violation, double *miss) {
    for (int j = 0; j < region->dimension; j++)
        region->x[j] = z[j] * region->scale[j];
    *miss = program_violation(&region->program, z, region->work);
    *violation = region->is_cone || region->model->is_internal
                     ? *miss
                     : program_violation(&region->model->master, region->x, region->work);
}

double region_debt(const Region *region, const double *z, const double *dual) {
    const Program *program = &region->program;
    double debt = 0;
    for (int i = 0; i < program->matrix.rows; i++) {
        double activity = dual[i] != 0 ? sparse_column_dot(&region->by_rows, i, z) : 0;
        debt += fabs(dual[i] *
                     (activity - clamp(activity, program->row_lower[i], program->row_upper[i])));
    }
    return debt;
}

double region_excess(const Region *region, const double *z, double factor, double *gradient) {
    const Program *program = &region->program;
    double excess = 0;
    for (int j = 0; j < region->dimension; j++) {
        double miss = z[j] - clamp(z[j], program->lower[j], program->upper[j]);
        excess += fabs(miss);
        gradient[j] += miss == 0 ? 0 : copysign(factor, miss);
    }
    for (int i = 0; i < program->matrix.rows; i++) {
        double activity = sparse_column_dot(&region->by_rows, i, z);
        double miss = activity - clamp(activity, program->row_lower[i], program->row_upper[i]);
        if (miss == 0 || program->row_lower[i] == program->row_upper[i])
            continue;
        excess += fabs(miss);
        sparse_add_column(&region->by_rows, i, copysign(factor, miss), gradient);
    }
    return excess;
}
