/* Chooses the variables that move, and restricts matrices to them. */
#include "coordinator/master/solvers/interior/moving.h"

#include "coordinator/master/parameters.h"

#include <math.h>

static double pressed_bound(const MasterProblem *master, const double *gradient, int j) {
    const Program *program = &master->region.program;
    return gradient[j] > 0 ? program->lower[j] : program->upper[j];
}

static bool is_near_bound(const Subproblem *subproblem, const double *gradient, int j) {
    double room = fabs(pressed_bound(subproblem->master, gradient, j) - subproblem->centre[j]);
    return room <= NEAR_SHARE * subproblem->length / sqrt(subproblem->master->n);
}

static double firm_slope(const Subproblem *subproblem, const double *gradient) {
    double sum = 0;
    int count = 0;
    for (int j = 0; j < subproblem->master->n; j++) {
        if (is_near_bound(subproblem, gradient, j)) {
            sum += fabs(gradient[j]);
            count++;
        }
    }
    return count > 0 ? FIRM_SHARE * sum / count : 0;
}

int moving_choose(const Subproblem *subproblem, const double *reduced_gradient, Arena *arena,
                  Moving *moving) {
    const MasterProblem *master = subproblem->master;
    int n = master->n;
    *moving = (Moving){.variable = ARENA_NEW(arena, int, n),
                       .place = ARENA_NEW(arena, int, n),
                       .base = ARENA_NEW(arena, double, n)};
    TRY(arena_check(master->context, arena));
    const double *gradient = n >= LEAST_TO_FIX ? reduced_gradient : NULL;
    double firm = gradient ? firm_slope(subproblem, gradient) : INFINITY;
    for (int j = 0; j < n; j++) {
        bool fixed = gradient && fabs(gradient[j]) > firm &&
                     is_near_bound(subproblem, gradient, j) && (moving->count > 0 || j < n - 1);
        moving->base[j] = fixed ? pressed_bound(master, gradient, j) : subproblem->centre[j];
        moving->place[j] = fixed ? -1 : moving->count;
        if (!fixed)
            moving->variable[moving->count++] = j;
    }
    return RAVINE_OK;
}

int moving_restrict(Context *context, const Moving *moving, const Sparse *matrix, int columns,
                    const int *listed, Arena *arena, Sparse *copy) {
    int count = 0, most = columns > 0 ? sparse_count(matrix) : 0;
    *copy = (Sparse){.rows = moving->count,
                     .columns = columns,
                     .start = ARENA_NEW(arena, int, (ptrdiff_t)columns + 1),
                     .index = ARENA_NEW(arena, int, most),
                     .value = ARENA_NEW(arena, double, most)};
    TRY(arena_check(context, arena));
    for (int c = 0; c < columns; c++) {
        int column = listed ? listed[c] : c;
        for (int k = matrix->start[column]; k < matrix->start[column + 1]; k++) {
            if (moving->place[matrix->index[k]] < 0)
                continue;
            copy->index[count] = moving->place[matrix->index[k]];
            copy->value[count++] = matrix->value[k];
        }
        copy->start[c + 1] = count;
    }
    return RAVINE_OK;
}

double moving_measure_pull(const MasterProblem *master, const Moving *moving, const double *z,
                           double *reduced_gradient) {
    const Region *region = &master->region;
    const CutPool *cuts = master->cuts;
    double squares = 0;
    vector_copy(master->n, region->program.cost, reduced_gradient);
    if (!region->has_callback)
        sparse_add_product(&region->program.hessian, 1, z, reduced_gradient);
    sparse_add_product(&region->by_rows, -1, master->row_dual, reduced_gradient);
    for (int k = 0; k < cuts->count; k++)
        if (cuts->items[k].weight > 0)
            cut_add_slope(cuts, &cuts->items[k], cuts->items[k].weight, reduced_gradient);
    for (int j = 0; j < master->n; j++)
        if (moving->place[j] < 0 && pressed_bound(master, reduced_gradient, j) != moving->base[j])
            squares += reduced_gradient[j] * reduced_gradient[j];
    return squares;
}
