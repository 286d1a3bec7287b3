/* Forrest and Tomlin's update, from the halves of the two solves that come before it. */
#include "core/linalg/factor.h"

#include "core/linalg/chunk.h"

#include <math.h>

/* Empties line `row` of `lines`, and takes its entries out of their transpose. */
static void remove_line(Lines *lines, Lines *transposed, int row) {
    Span *span = &lines->span[row];
    for (int k = span->start; k < span->end; k++)
        lines_remove(transposed, lines->index[k], row);
    span->end = span->start;
}

static int append_spike(Factor *factor, int row) {
    Triangle *upper = &factor->upper;
    const Scattered *spike = &factor->spike;
    int start = upper->columns.used;
    TRY(lines_reserve(factor->context, &upper->columns, spike->count));
    for (int k = 0; k < spike->count; k++) {
        int i = spike->index[k];
        if (i == row || fabs(spike->value[k]) <= DROP_TOLERANCE)
            continue;
        TRY(lines_widen(factor->context, &upper->rows, i, 1));
        lines_append(&upper->rows, i, row, spike->value[k]);
        lines_put(&upper->columns, i, spike->value[k]);
    }
    lines_close(&upper->columns, row, start);
    upper->order[upper->position[row]] = factor->size;
    upper->position[row] = upper->length;
    upper->order[upper->length++] = row;
    return RAVINE_OK;
}

static int append_eta(Factor *factor, int row) {
    const Scattered *eta = &factor->eta;
    int start = factor->etas.used;
    double diagonal = 1 / factor->inverse_pivot[row];
    uint64_t print = 0;
    TRY(lines_reserve(factor->context, &factor->etas, eta->count));
    for (int k = 0; k < eta->count; k++) {
        if (eta->index[k] == row)
            continue;
        lines_put(&factor->etas, eta->index[k], eta->value[k] * diagonal);
        print |= bit_of(eta->index[k]);
    }
    lines_close(&factor->etas, factor->eta_count, start);
    factor->eta_row[factor->eta_count] = row;
    factor->eta_print[factor->eta_count] = print;
    factor->eta_count += print != 0;
    return RAVINE_OK;
}

/* With w = inverse(U') e_row, adding u_row,row w_i times each other row i clears row `row` of U
 * but for its last entry, which becomes u_row,row times the pivot. */
int factor_update(Factor *factor, int row, int column, double pivot) {
    int added = factor->spike.count + factor->eta.count;
    remove_line(&factor->upper.columns, &factor->upper.rows, row);
    remove_line(&factor->upper.rows, &factor->upper.columns, row);
    TRY(append_spike(factor, row));
    TRY(append_eta(factor, row));
    factor->inverse_pivot[row] /= pivot;
    factor->basic[row] = column;
    factor->updates++;
    factor->added += added;
    factor->work += STEP_WORK * added;
    return RAVINE_OK;
}
