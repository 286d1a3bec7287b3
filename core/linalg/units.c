/* Restates a program in given units. */
#include "core/linalg/units.h"

#include "core/base/memory.h"
#include "core/linalg/vector.h"

#include <stdlib.h>

int units_create(Context *context, int columns, int rows, Units *units) {
    units_free(units);
    double *numbers = NEW(double, (ptrdiff_t)columns + rows);
    if (!numbers)
        return FAIL_MEMORY(context);
    *units = (Units){columns, rows, numbers, numbers + columns, .cost = 1};
    vector_fill(columns, 1, numbers);
    vector_fill(rows, 1, numbers + columns);
    return RAVINE_OK;
}

void units_free(Units *units) {
    free(units->column);
    *units = (Units){0};
}

void program_equilibrate(Program *program, const Units *units) {
    Sparse *matrix = &program->matrix, *hessian = &program->hessian;
    const double *column = units->column, *row = units->row;
    program->constant /= units->cost;
    for (int j = 0; j < matrix->columns; j++) {
        program->cost[j] *= column[j] / units->cost;
        program->lower[j] /= column[j];
        program->upper[j] /= column[j];
        for (int k = matrix->start[j]; k < matrix->start[j + 1]; k++)
            matrix->value[k] *= column[j] / row[matrix->index[k]];
    }
    for (int i = 0; i < matrix->rows; i++) {
        program->row_lower[i] /= row[i];
        program->row_upper[i] /= row[i];
    }
    for (int j = 0; j < hessian->columns; j++)
        for (int k = hessian->start[j]; k < hessian->start[j + 1]; k++)
            hessian->value[k] *= column[j] * column[hessian->index[k]] / units->cost;
}
