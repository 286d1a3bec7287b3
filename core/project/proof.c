/* Measures what a set of multipliers proves about a program. */
#include "core/project/proof.h"

#include "core/base/tolerances.h"
#include "core/linalg/vector.h"

#include <math.h>

/* What rounding leaves of a sum that should vanish, as a share of its terms. */
static const double ROUNDING = 1e-14;

bool bounds_cross(const Program *program) {
    for (int j = 0; j < program->matrix.columns; j++)
        if (program->lower[j] > program->upper[j])
            return true;
    for (int i = 0; i < program->matrix.rows; i++)
        if (program->row_lower[i] > program->row_upper[i])
            return true;
    return false;
}

/* The bound on which a multiplier presses. */
static double pressed(double multiplier, double lower, double upper) {
    return multiplier > 0 ? lower : multiplier < 0 ? upper : 0;
}

double column_terms(const Sparse *matrix, int column, const double *y, double *size) {
    double sum = 0;
    for (int k = matrix->start[column]; k < matrix->start[column + 1]; k++) {
        double term = matrix->value[k] * y[matrix->index[k]];
        sum += term;
        *size += fabs(term);
    }
    return sum;
}

void drop_noise(int count, double share, double *values) {
    double noise = share * vector_max_norm(count, values);
    for (int i = 0; i < count; i++)
        if (fabs(values[i]) <= noise)
            values[i] = 0;
}

bool proves_empty(const Program *program, double *ray) {
    const Sparse *matrix = &program->matrix;
    double value = 0, size = 0;
    for (int i = 0; i < matrix->rows; i++) {
        double term = ray[i] * pressed(ray[i], program->row_lower[i], program->row_upper[i]);
        if (!isfinite(term))
            ray[i] = term = 0;
        value += term;
        size += fabs(term);
    }
    for (int j = 0; j < matrix->columns; j++) {
        double terms = 0, reduced = -column_terms(matrix, j, ray, &terms);
        double bound = pressed(reduced, program->lower[j], program->upper[j]);
        if (isfinite(bound)) {
            value += reduced * bound;
            size += fabs(reduced * bound);
        } else if (!(fabs(reduced) <= DUAL_TOLERANCE * terms)) {
            return false;
        }
    }
    return value > NOISE_TOLERANCE * size;
}

static double column_size(const Sparse *matrix, int column) {
    double size = 0;
    for (int k = matrix->start[column]; k < matrix->start[column + 1]; k++)
        size += fabs(matrix->value[k]);
    return size;
}

/* What rounding could leave of a reduced cost, even where all of its terms are noise themselves. */
static double noise_floor(const Program *program, int column, double largest_dual, double extent) {
    double size = largest_dual * column_size(&program->matrix, column);
    if (program_is_quadratic(program))
        size += extent * column_size(&program->hessian, column);
    return ROUNDING * size;
}

double dual_bound(const Program *program, const double *z, const double *dual) {
    const Sparse *matrix = &program->matrix;
    double bound = program->constant;
    double largest_dual = larger(1, vector_max_norm(matrix->rows, dual));
    double extent = larger(1, vector_max_norm(matrix->columns, z));
    for (int i = 0; i < matrix->rows; i++)
        bound += dual[i] * pressed(dual[i], program->row_lower[i], program->row_upper[i]);
    for (int j = 0; j < matrix->columns; j++) {
        double terms = fabs(program->cost[j]);
        double curve =
            program_is_quadratic(program) ? column_terms(&program->hessian, j, z, &terms) : 0;
        double reduced = program->cost[j] + curve - column_terms(matrix, j, dual, &terms);
        bound -= 0.5 * curve * z[j];
        double at = pressed(reduced, program->lower[j], program->upper[j]);
        bool negligible = isfinite(at)
                              ? fabs(reduced) <= ROUNDING * terms
                              : fabs(reduced) <= DUAL_TOLERANCE * terms ||
                                    fabs(reduced) <= noise_floor(program, j, largest_dual, extent);
        bound += reduced * (negligible ? z[j] : at);
    }
    return bound < INFINITY ? bound : -INFINITY;
}

double dual_leak(const Program *program, const double *z, const double *dual) {
    double leak = 0;
    for (int j = 0; j < program->matrix.columns; j++) {
        double reduced = program->cost[j] - sparse_column_dot(&program->matrix, j, dual);
        if (program_is_quadratic(program))
            reduced += sparse_column_dot(&program->hessian, j, z);
        if (isinf(pressed(reduced, program->lower[j], program->upper[j])))
            leak += fabs(reduced * z[j]);
    }
    return leak;
}
