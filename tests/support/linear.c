/* Draws linear programs, and checks their certificates. */
#include "tests/support/linear.h"

#include "core/base/memory.h"

#include <math.h>
#include <stdlib.h>

static double *zeros(int count) {
    double *array = NEW(double, count);
    if (!array)
        abort();
    return array;
}

static double draw(Random *random, Recipe recipe) {
    return recipe.whole ? random_below(random, 5) - 2 : random_normal(random);
}

/* Draws bounds around `value`, and returns a multiplier that they allow. */
static double draw_bounds(Random *random, Recipe recipe, double value, double unit, double *lower,
                          double *upper) {
    int kind = random_below(random, 10);
    double multiplier = draw(random, recipe) / unit;
    *lower = kind < 7 ? value - fabs(draw(random, recipe)) * unit : -INFINITY;
    *upper = kind >= 4 && kind < 9 ? value + fabs(draw(random, recipe)) * unit : INFINITY;
    if (kind == 6)
        *lower = *upper = value;
    return kind < 4 ? fabs(multiplier) : kind < 7 ? multiplier : kind < 9 ? -fabs(multiplier) : 0;
}

static Program draw_matrix(Random *random, Recipe recipe, double *row_unit, double *column_unit) {
    Context context = {0};
    Entries entries = {0};
    Program program;
    for (int i = 0; i < recipe.rows; i++)
        row_unit[i] = pow(10, recipe.spread * random_between(random, -1, 1));
    for (int j = 0; j < recipe.columns; j++) {
        column_unit[j] = pow(10, recipe.spread * random_between(random, -1, 1));
        for (int i = 0; i < recipe.rows; i++)
            if (random_uniform(random) < recipe.density &&
                entries_add(&context, &entries, i, j,
                            draw(random, recipe) * row_unit[i] / column_unit[j]) != RAVINE_OK)
                abort();
    }
    if (program_create(&context, recipe.rows, recipe.columns, &entries, &program) != RAVINE_OK)
        abort();
    entries_free(&entries);
    return program;
}

Program random_linear_program(Random *random, Recipe recipe) {
    double *row_unit = zeros(recipe.rows), *column_unit = zeros(recipe.columns);
    double *activity = zeros(recipe.rows), *dual = zeros(recipe.rows);
    Program program = draw_matrix(random, recipe, row_unit, column_unit);
    for (int j = 0; j < recipe.columns; j++) {
        double value = draw(random, recipe) * column_unit[j];
        program.cost[j] = draw_bounds(random, recipe, value, column_unit[j], &program.lower[j],
                                      &program.upper[j]);
        if (recipe.unsolvable)
            program.cost[j] = draw(random, recipe) / column_unit[j];
        sparse_add_column(&program.matrix, j, value, activity);
    }
    for (int i = 0; i < recipe.rows; i++) {
        if (recipe.unsolvable && random_below(random, 3) == 0)
            activity[i] = draw(random, recipe) * row_unit[i];
        dual[i] = draw_bounds(random, recipe, activity[i], row_unit[i], &program.row_lower[i],
                              &program.row_upper[i]);
    }
    sparse_add_transposed_product(&program.matrix, 1, dual, program.cost);
    free(row_unit);
    free(column_unit);
    free(activity);
    free(dual);
    return program;
}

double lagrangian_bound(const Program *program, const double *cost, const double *dual) {
    const Sparse *matrix = &program->matrix;
    double bound = 0;
    for (int i = 0; i < matrix->rows; i++)
        if (dual[i] != 0)
            bound += dual[i] * (dual[i] > 0 ? program->row_lower[i] : program->row_upper[i]);
    for (int j = 0; j < matrix->columns; j++) {
        double reduced = cost ? cost[j] : 0, terms = fabs(reduced);
        for (int k = matrix->start[j]; k < matrix->start[j + 1]; k++) {
            reduced -= matrix->value[k] * dual[matrix->index[k]];
            terms += fabs(matrix->value[k] * dual[matrix->index[k]]);
        }
        double side = reduced > 0 ? program->lower[j] : program->upper[j];
        if (isfinite(side) || fabs(reduced) > 1e-9 * terms + 1e-12)
            bound += reduced * side;
    }
    return bound;
}

bool is_unbounded_ray(const Program *program, const double *ray) {
    const Sparse *matrix = &program->matrix;
    double *activity = zeros(matrix->rows), *terms = zeros(matrix->rows), cost = 0;
    bool open = true;
    for (int j = 0; j < matrix->columns; j++) {
        open &= ray[j] == 0 || isinf(ray[j] > 0 ? program->upper[j] : program->lower[j]);
        cost += program->cost[j] * ray[j];
        for (int k = matrix->start[j]; k < matrix->start[j + 1]; k++) {
            activity[matrix->index[k]] += matrix->value[k] * ray[j];
            terms[matrix->index[k]] += fabs(matrix->value[k] * ray[j]);
        }
    }
    for (int i = 0; i < matrix->rows; i++)
        open &= fabs(activity[i]) <= 1e-9 * terms[i] + 1e-12 ||
                isinf(activity[i] > 0 ? program->row_upper[i] : program->row_lower[i]);
    free(activity);
    free(terms);
    return open && cost < 0;
}

const char *judge_simplex(const Program *program, Simplex *simplex, LpStatus status) {
    if (status == LP_STOPPED)
        return "the solve stopped";
    if (status == LP_INFEASIBLE)
        return lagrangian_bound(program, NULL, simplex_dual(simplex)) > 0 ? NULL : "no Farkas ray";
    const double *point = simplex_primal(simplex);
    double *work = zeros(2 * program->matrix.rows);
    double violation = program_violation(program, point, work);
    free(work);
    if (!(violation <= 1e-7))
        return "the point is infeasible";
    if (status == LP_UNBOUNDED)
        return is_unbounded_ray(program, simplex_ray(simplex)) ? NULL : "no unbounded ray";
    double value = program_objective(program, point) - program->constant;
    double bound = lagrangian_bound(program, program->cost, simplex_dual(simplex));
    return fabs(value - bound) <= 1e-8 * (1 + fabs(value)) ? NULL : "the duals leave a gap";
}

double linear_optimum(const Program *program) {
    Context context = {0};
    Simplex *simplex;
    LpStatus status;
    double optimum = NAN;
    if (simplex_create(&context, program, &simplex) == RAVINE_OK &&
        simplex_solve(simplex, &status) == RAVINE_OK && status != LP_STOPPED)
        optimum = status == LP_OPTIMAL      ? program_objective(program, simplex_primal(simplex))
                  : status == LP_INFEASIBLE ? INFINITY
                                            : -INFINITY;
    simplex_destroy(simplex);
    return optimum;
}
