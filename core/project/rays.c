/* Poses and checks the LPs that look for a Farkas ray or a direction of unboundedness. */
#include "core/project/rays.h"

#include "core/base/memory.h"
#include "core/base/tolerances.h"
#include "core/linalg/vector.h"
#include "core/project/proof.h"
#include "core/simplex/simplex.h"

#include <math.h>
#include <stdlib.h>

/* Entries of a ray under this share of the largest are the simplex method's rounding. */
static const double RAY_NOISE = 1e-13;

/* Leaves zeros where the method has no answer. `primal` and `dual` may be NULL, and a NULL `cost`
 * stands for zeros. */
static int solve_linear(Context *context, const Program *program, const double *cost,
                        double *primal, double *dual, LpStatus *status) {
    int rows = program->matrix.rows, columns = program->matrix.columns;
    Simplex *simplex;
    TRY(simplex_create(context, program, &simplex));
    for (int j = 0; j < columns; j++)
        simplex_set_cost(simplex, j, cost ? cost[j] : 0);
    int code = simplex_solve(simplex, status);
    if (code != RAVINE_OK)
        *status = LP_STOPPED;
    if (primal && *status == LP_OPTIMAL)
        vector_copy(columns, simplex_primal(simplex), primal);
    else if (primal)
        vector_fill(columns, 0, primal);
    if (dual && (*status == LP_OPTIMAL || *status == LP_INFEASIBLE))
        vector_copy(rows, simplex_dual(simplex), dual);
    else if (dual)
        vector_fill(rows, 0, dual);
    simplex_destroy(simplex);
    return code;
}

int find_feasible_point(Context *context, const Program *program, double *point, double *ray,
                        bool *feasible, bool *decided) {
    LpStatus status;
    TRY(solve_linear(context, program, NULL, point, ray, &status));
    double *work = NEW(double, 2 * (ptrdiff_t)program->matrix.rows);
    if (!work)
        return FAIL_MEMORY(context);
    *feasible = status == LP_OPTIMAL && program_violation(program, point, work) <= NOISE_TOLERANCE;
    free(work);
    *decided = *feasible || bounds_cross(program) || proves_empty(program, ray);
    if (!*decided) {
        drop_noise(program->matrix.rows, RAY_NOISE, ray);
        *decided = proves_empty(program, ray);
    }
    return RAVINE_OK;
}

/* The directions in the unit box, with the Hessian's rows under those of the matrix. */
static int make_cone(Context *context, const Program *program, Entries *entries, Program *cone) {
    int rows = program->matrix.rows, columns = program->matrix.columns;
    TRY(entries_add_matrix(context, entries, &program->matrix, 0, 0));
    TRY(entries_add_matrix(context, entries, &program->hessian, rows, 0));
    TRY(program_create(context, rows + program->hessian.rows, columns, entries, cone));
    vector_copy(columns, program->cost, cone->cost);
    for (int j = 0; j < columns; j++) {
        cone->lower[j] = isfinite(program->lower[j]) ? 0 : -1;
        cone->upper[j] = isfinite(program->upper[j]) ? 0 : 1;
    }
    for (int i = 0; i < cone->matrix.rows; i++) {
        cone->row_lower[i] = i >= rows || isfinite(program->row_lower[i]) ? 0 : -INFINITY;
        cone->row_upper[i] = i >= rows || isfinite(program->row_upper[i]) ? 0 : INFINITY;
    }
    return RAVINE_OK;
}

/* `by_rows` is the transpose of the cone's matrix. */
static bool descends(const Program *cone, const Sparse *by_rows, double *ray) {
    double slope = 0, size = 0;
    drop_noise(cone->matrix.columns, RAY_NOISE, ray);
    for (int j = 0; j < cone->matrix.columns; j++) {
        ray[j] = clamp(ray[j], cone->lower[j], cone->upper[j]);
        slope += cone->cost[j] * ray[j];
        size += fabs(cone->cost[j] * ray[j]);
    }
    for (int i = 0; i < by_rows->columns; i++) {
        double terms = 0, activity = column_terms(by_rows, i, ray, &terms);
        if (larger(cone->row_lower[i] - activity, activity - cone->row_upper[i]) >
            RAY_TOLERANCE * terms)
            return false;
    }
    return slope < -RAY_TOLERANCE * size;
}

int find_descent_ray(Context *context, const Program *program, double *ray, bool *found) {
    Entries entries = {0};
    Program cone = {0};
    Sparse by_rows = {0};
    LpStatus status;
    int code = make_cone(context, program, &entries, &cone);
    if (code == RAVINE_OK)
        code = sparse_transpose(context, &cone.matrix, &by_rows);
    if (code == RAVINE_OK)
        code = solve_linear(context, &cone, cone.cost, ray, NULL, &status);
    *found = code == RAVINE_OK && descends(&cone, &by_rows, ray);
    entries_free(&entries);
    program_free(&cone);
    sparse_free(&by_rows);
    return code;
}

int find_tangent_duals(Context *context, const Program *program, const double *point, double *dual,
                       bool *found) {
    double *gradient = duplicate(program->cost, program->matrix.columns, sizeof *gradient);
    if (!gradient)
        return FAIL_MEMORY(context);
    sparse_add_product(&program->hessian, 1, point, gradient);
    LpStatus status;
    int code = solve_linear(context, program, gradient, NULL, dual, &status);
    *found = code == RAVINE_OK && status == LP_OPTIMAL;
    free(gradient);
    return code;
}
