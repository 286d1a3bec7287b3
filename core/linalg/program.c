/* Creates and copies programs, and measures a point's cost and violation. */
#include "core/linalg/program.h"

#include "core/base/memory.h"
#include "core/linalg/vector.h"

#include <math.h>
#include <stdlib.h>

int program_create(Context *context, int rows, int columns, const Entries *entries,
                   Program *program) {
    *program = (Program){.cost = NEW(double, columns),
                         .lower = NEW(double, columns),
                         .upper = NEW(double, columns),
                         .row_lower = NEW(double, rows),
                         .row_upper = NEW(double, rows)};
    int code = sparse_from_entries(context, rows, columns, entries ? entries : &(Entries){0},
                                   &program->matrix);
    if (code != RAVINE_OK || !program->cost || !program->lower || !program->upper ||
        !program->row_lower || !program->row_upper) {
        program_free(program);
        return FAIL_MEMORY(context);
    }
    vector_fill(columns, -INFINITY, program->lower);
    vector_fill(columns, INFINITY, program->upper);
    vector_fill(rows, -INFINITY, program->row_lower);
    vector_fill(rows, INFINITY, program->row_upper);
    return RAVINE_OK;
}

int program_copy(Context *context, const Program *program, Program *copy) {
    int rows = program->matrix.rows, columns = program->matrix.columns;
    TRY(program_create(context, rows, columns, NULL, copy));
    sparse_free(&copy->matrix);
    int code = sparse_copy(context, &program->matrix, &copy->matrix);
    if (code == RAVINE_OK && program_is_quadratic(program))
        code = sparse_copy(context, &program->hessian, &copy->hessian);
    if (code != RAVINE_OK) {
        program_free(copy);
        return code;
    }
    copy->constant = program->constant;
    vector_copy(columns, program->cost, copy->cost);
    vector_copy(columns, program->lower, copy->lower);
    vector_copy(columns, program->upper, copy->upper);
    vector_copy(rows, program->row_lower, copy->row_lower);
    vector_copy(rows, program->row_upper, copy->row_upper);
    return RAVINE_OK;
}

void program_free(Program *program) {
    sparse_free(&program->matrix);
    sparse_free(&program->hessian);
    free(program->cost);
    free(program->lower);
    free(program->upper);
    free(program->row_lower);
    free(program->row_upper);
    names_free(&program->column_names);
    names_free(&program->row_names);
    *program = (Program){0};
}

double program_objective(const Program *program, const double *z) {
    double value = program->constant + vector_dot(program->matrix.columns, program->cost, z);
    for (int j = 0; j < program->hessian.columns; j++)
        value += 0.5 * z[j] * sparse_column_dot(&program->hessian, j, z);
    return value;
}

static double miss(double value, double lower, double upper, double scale) {
    return isfinite(value) ? larger(lower - value, value - upper) / scale : INFINITY;
}

double program_violation(const Program *program, const double *z, double *work) {
    const Sparse *matrix = &program->matrix;
    double *activity = work, *largest_term = work + matrix->rows, worst = 0;
    vector_fill(matrix->rows, 0, activity);
    vector_fill(matrix->rows, 1, largest_term);
    for (int j = 0; j < matrix->columns; j++) {
        worst =
            larger(worst, miss(z[j], program->lower[j], program->upper[j], fmax(1, fabs(z[j]))));
        for (int k = matrix->start[j]; k < matrix->start[j + 1]; k++) {
            double term = matrix->value[k] * z[j];
            activity[matrix->index[k]] += term;
            largest_term[matrix->index[k]] = larger(largest_term[matrix->index[k]], fabs(term));
        }
    }
    for (int i = 0; i < matrix->rows; i++)
        worst = larger(worst, miss(activity[i], program->row_lower[i], program->row_upper[i],
                                   largest_term[i]));
    return worst;
}
