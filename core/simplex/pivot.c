/* The parts of a pivot that the dual and the primal method share. */
#include "core/simplex/state.h"

/* A solve reports its progress only after about a second. */
#define WORK_BEFORE_PROGRESS 5e8

/* Far more steps than a solve takes unless rounding makes it cycle. */
enum { STEPS_PER_VARIABLE = 50, SPARE_STEPS = 2000 };

int simplex_compute_pivot_row(Simplex *simplex, int row) {
    TRY(factor_inverse_row(&simplex->factor, row, &simplex->inverse_row));
    simplex_form_pivot_row(simplex, &simplex->inverse_row);
    return RAVINE_OK;
}

void simplex_compute_pivot_column(Simplex *simplex, int variable) {
    const Sparse *matrix = &simplex->matrix;
    scattered_clear(&simplex->pivot_column);
    scattered_add(&simplex->pivot_column, 1, matrix->index, matrix->value, matrix->start[variable],
                  matrix->start[variable + 1]);
    factor_solve(&simplex->factor, &simplex->pivot_column, true);
}

static inline void watch(Simplex *simplex, int row, int *count) {
    int fresh = (simplex_excess(simplex, row) > 0) & !simplex->suspected[row];
    simplex->suspects[*count] = row;
    simplex->suspected[row] |= (unsigned char)fresh;
    *count += fresh;
}

void simplex_move_basics(Simplex *simplex, const Scattered *column, double step) {
    int count = simplex->suspect_count;
    for (int k = 0; k < column->count; k++) {
        int i = column->index[k];
        simplex->basic_value[i] -= step * column->value[i];
        watch(simplex, i, &count);
    }
    simplex->suspect_count = count;
    simplex->factor.work += 4.0 * column->count;
}

int simplex_exchange(Simplex *simplex, int row, int entering, double step, int status) {
    int leaving = simplex->factor.basic[row];
    double dual_step = simplex->reduced[entering] / simplex->pivot_row[entering];
    simplex_move_duals(simplex, dual_step);
    simplex->dual_travel += fabs(dual_step);
    simplex->reduced[entering] = 0;
    simplex->reduced[leaving] = -dual_step;
    simplex_move_basics(simplex, &simplex->pivot_column, step);
    simplex->basic_value[row] = simplex->value[entering] + step;
    simplex->status[entering] = BASIC;
    simplex->status[leaving] = (unsigned char)status;
    simplex_place(simplex, entering);
    simplex_place(simplex, leaving);
    TRY(factor_update(&simplex->factor, row, entering, simplex->pivot_column.value[row]));
    simplex_load_bounds(simplex, row);
    watch(simplex, row, &simplex->suspect_count);
    simplex->pivots++;
    return RAVINE_OK;
}

/* A fresh factor cannot be bettered, so there the two need only be of one size. */
bool simplex_pivots_agree(const Simplex *simplex, int row, int entering) {
    double by_column = simplex->pivot_column.value[row];
    double share = simplex->factor.updates > 0 ? PIVOT_DISAGREEMENT : 0.5;
    return fabs(by_column - simplex->pivot_row[entering]) < share * fabs(by_column);
}

bool simplex_is_worn(const Simplex *simplex) {
    return factor_is_worn(&simplex->factor, simplex->factor.build_work + 4.0 * simplex->variables +
                                                sparse_count(&simplex->matrix));
}

bool simplex_must_stop(Simplex *simplex) {
    double work = simplex->factor.work;
    if (work > simplex->work_limit ||
        ++simplex->steps - SPARE_STEPS > (long long)STEPS_PER_VARIABLE * simplex->variables)
        return true;
    if (work < simplex->next_clock_work)
        return false;
    simplex->next_clock_work = work + WORK_BETWEEN_CLOCKS;
    if (work > WORK_BEFORE_PROGRESS)
        log_progress(simplex->context, "  %d pivots so far in a linear program of %d rows",
                     simplex->pivots, simplex->rows);
    return context_is_overdue(simplex->context);
}
